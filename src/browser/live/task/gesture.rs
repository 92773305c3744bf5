//! WebDriver's actions: what the keyboards and the mouse do, one thing after the other.

use serde_json::{Value, json};

use super::keys::MODIFIERS;
use super::request::Button;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Device {
    /// The keyboard of Selenium's own actions, so that a modifier which the user holds there counts.
    SharedKeyboard,
    /// The keyboard on which we hold modifiers. Only ours are ever released there.
    PrivateKeyboard,
    Mouse,
}

#[derive(Default)]
pub(super) struct Gesture(Vec<(Device, Value)>);

impl Device {
    fn source(self, actions: Vec<Value>) -> Value {
        match self {
            Self::SharedKeyboard => json!({"type": "key", "id": "key", "actions": actions}),
            Self::PrivateKeyboard => json!({"type": "key", "id": "elkweri", "actions": actions}),
            Self::Mouse => {
                json!({"type": "pointer", "id": "mouse", "parameters": {"pointerType": "mouse"}, "actions": actions})
            }
        }
    }
}

impl Gesture {
    /// First lets go of our modifiers. A dialog cuts a gesture short, and no key can be released while it is open.
    /// The page hears nothing of a key that was not held.
    pub fn after_release() -> Self {
        Self::default().keys_up(Device::PrivateKeyboard, &MODIFIERS)
    }

    fn then(mut self, device: Device, action: Value) -> Self {
        self.0.push((device, action));
        self
    }

    pub fn keys_down(self, device: Device, keys: &[char]) -> Self {
        keys.iter().fold(self, |gesture, key| gesture.then(device, json!({"type": "keyDown", "value": key})))
    }

    /// The last one first.
    pub fn keys_up(self, device: Device, keys: &[char]) -> Self {
        keys.iter()
            .rev()
            .fold(self, |gesture, key| gesture.then(device, json!({"type": "keyUp", "value": key})))
    }

    /// `origin` is `viewport`, or an element from whose middle the point is counted.
    pub fn move_to(self, origin: Value, [x, y]: [i64; 2]) -> Self {
        self.then(
            Device::Mouse,
            json!({"type": "pointerMove", "duration": 0, "origin": origin, "x": x, "y": y}),
        )
    }

    pub fn button_down(self, button: Button) -> Self {
        self.then(Device::Mouse, json!({"type": "pointerDown", "button": button as u8}))
    }

    pub fn button_up(self, button: Button) -> Self {
        self.then(Device::Mouse, json!({"type": "pointerUp", "button": button as u8}))
    }

    /// WebDriver runs the devices side by side, so each pauses while another acts.
    pub fn into_actions(self) -> Value {
        let source = |device: Device| {
            let last = self.0.iter().rposition(|(actor, _)| *actor == device)?;
            let ticks = self.0[..=last].iter();
            let actions = ticks.map(
                |(actor, action)| if *actor == device { action.clone() } else { json!({"type": "pause"}) },
            );
            Some(device.source(actions.collect()))
        };
        [Device::PrivateKeyboard, Device::SharedKeyboard, Device::Mouse]
            .into_iter()
            .filter_map(source)
            .collect()
    }
}
