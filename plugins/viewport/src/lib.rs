//! The camera and the picture of the document.
