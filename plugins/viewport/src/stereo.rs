//! A picture for each eye. The panels put the two together.

use bevy::camera::RenderTarget;
use bevy::camera::visibility::RenderLayers;
use bevy::prelude::*;
use bevy::render::render_resource::TextureFormat;
use bevy::render::renderer::RenderAdapterInfo;

use crate::stage::camera;
use crate::{Display, Stereo};

/// The left eye is the lens itself, so the pen is exact in its picture.
#[derive(Component, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Eye {
    Left,
    Right,
}

/// The left and the right picture while the view is in stereo. Each is laid out as the window is.
#[derive(Resource, Default)]
pub struct EyePictures(pub Option<[Handle<Image>; 2]>);

pub(crate) fn open_eyes(
    mut commands: Commands,
    (display, adapter, window): (Res<Display>, Res<RenderAdapterInfo>, Single<&Window>),
    (mut images, mut pictures): (ResMut<Assets<Image>>, ResMut<EyePictures>),
    cameras: Query<(Entity, Has<Eye>), With<Camera>>,
    mut size: Local<Option<UVec2>>,
) {
    let wanted = (display.stereo != Stereo::Off).then(|| window.physical_size().max(UVec2::ONE));
    if std::mem::replace(&mut *size, wanted) == wanted {
        return;
    }
    for (entity, is_eye) in cameras {
        let mut entity = commands.entity(entity);
        match is_eye {
            true => entity.despawn(),
            false => _ = entity.insert(if wanted.is_some() { RenderLayers::none() } else { default() }),
        }
    }
    pictures.0 = wanted.map(|size| {
        [(Eye::Left, -2), (Eye::Right, -1)].map(|(eye, order)| {
            let image = images.add(Image::new_target_texture(size.x, size.y, TextureFormat::Rgba8UnormSrgb, None));
            commands.spawn((camera(&adapter), Camera { order, ..default() }, RenderTarget::from(image.clone()), eye));
            image
        })
    });
}
