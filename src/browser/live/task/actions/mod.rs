//! The actions. Each says what it does in the three stages of [`Action`](super::stages::Action).

mod drag;
mod fields;
mod files;
mod keyboard;
mod pointer;

pub(super) use drag::Drag;
pub(super) use fields::{Blur, Fill, Focus, Select};
pub(super) use files::Upload;
pub(super) use keyboard::{Press, Type};
pub(super) use pointer::{Check, Click, Hover};
