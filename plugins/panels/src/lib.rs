//! Menus, tool rail, object list, palette and console.
