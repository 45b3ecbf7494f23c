//! Lets a device's thread ask for a frame, since the window draws none by itself.

use std::sync::Arc;

use bevy::prelude::*;
use bevy::winit::{EventLoopProxyWrapper, WinitUserEvent};

#[derive(Resource, Clone)]
pub struct Waker(Arc<dyn Fn() + Send + Sync>);

impl Waker {
    /// For use without a window.
    pub fn none() -> Self {
        Self(Arc::new(|| {}))
    }

    pub fn wake(&self) {
        self.0();
    }
}

impl FromWorld for Waker {
    fn from_world(world: &mut World) -> Self {
        let proxy = world.get_resource::<EventLoopProxyWrapper>().map(|proxy| (**proxy).clone());
        // It fails only once the window has closed.
        Self(Arc::new(move || proxy.iter().for_each(|proxy| _ = proxy.send_event(WinitUserEvent::WakeUp))))
    }
}
