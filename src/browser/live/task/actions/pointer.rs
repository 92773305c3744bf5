//! Clicks and hovers. Each is real input, and a guard in the page stops a press that misses.

use serde::Deserialize;
use serde_json::{Value, json};

use crate::browser::conversation::{ErrorCode, Reply};
use crate::browser::live::protocol::Inspection;
use crate::browser::live::task::finder::Finder;
use crate::browser::live::task::gesture::{Device, Gesture};
use crate::browser::live::task::keys::modifier;
use crate::browser::live::task::request::ClickOptions;
use crate::browser::live::task::stages::{Acted, Action, Delivery, Hand, Withheld};
use crate::browser::live::task::tab::{Approach, Located, Tab, Verdict};
use crate::browser::live::task::wire::{Setback, Stop, Try};

const ELEMENT_KEY: &str = "element-6066-11e4-a52e-4f735466cecf";

/// Where the pointer reaches an element, and what else `aim` of `pointer.js` has seen.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct Aim {
    #[serde(flatten)]
    inspection: Inspection,
    pub point: [i64; 2],
    /// In a frame, the point from the middle of `anchor`.
    offset: Option<[i64; 2]>,
    #[serde(skip)]
    anchor: String,
    /// `true`, `false`, or `never` for what cannot be checked. It is there only if no click is needed.
    checked: Option<String>,
    radio: bool,
    /// The id of the box.
    id: Option<String>,
    /// Whether it is an option of a list that drops down, and so has no place in the page.
    option: bool,
    pub draggable: bool,
    pub gecko: bool,
}

impl Aim {
    /// It is an error if the element is not ready.
    pub(super) fn read(mut reply: Reply, target: &Located) -> Try<Self> {
        let aim = Self { anchor: reply.elements.pop().unwrap_or_default(), ..reply.json()? };
        match aim.inspection.obstacle() {
            Some(lacking) => Err(Stop::wait(target.awaited(lacking))),
            None => Ok(aim),
        }
    }

    /// Moves the pointer there, or so many pixels to the right of it.
    pub(super) fn approach(&self, gesture: Gesture, nudge: i64) -> Gesture {
        let (origin, [x, y]) = match self.offset {
            Some(offset) => (json!({ELEMENT_KEY: self.anchor}), offset),
            None => (json!("viewport"), self.point),
        };
        gesture.move_to(origin, [x + nudge, y])
    }

    /// Firefox lets go of the keys by itself, and takes long over each step of a gesture.
    pub(super) fn gesture(&self) -> Gesture {
        if self.gecko { Gesture::default() } else { Gesture::after_release() }
    }
}

const NO_PLACE: &str =
    "is an option of a list that drops down, which only a plain click or `select_option` can choose";

pub(crate) struct Hover;

impl Hover {
    pub(super) fn aiming() -> Value {
        json!({"purpose": "hover", "presses": 0})
    }
}

impl Action for Hover {
    type Plan = Aim;
    type Receipt = ();

    fn approach(&self) -> Approach {
        Approach::Pointing
    }

    fn aiming(&self) -> Option<Value> {
        Some(Self::aiming())
    }

    async fn prepare(&self, finder: &mut Finder, target: &Located) -> Try<Aim> {
        let aim = Aim::read(finder.aim(target, &Self::aiming()).await?, target)?;
        if aim.option { Err(target.refusal(NO_PLACE).into()) } else { Ok(aim) }
    }

    async fn act(&self, hand: Hand<'_>, _: &Located, aim: Aim) -> Acted<()> {
        let reply = hand.perform(aim.approach(aim.gesture(), 0)).await;
        if reply.error.is_some() { hand.after_error(reply).await } else { Ok(Delivery::Taken(())) }
    }
}

pub(crate) struct Click<'a> {
    pub presses: usize,
    pub options: &'a ClickOptions,
}

impl Click<'_> {
    fn parameters(&self) -> Value {
        let ClickOptions { position, force, .. } = self.options;
        json!({"purpose": "click", "presses": self.presses, "position": position, "force": force})
    }

    fn is_plain(&self) -> bool {
        self.presses == 1 && *self.options == ClickOptions::default()
    }

    /// Only the driver's own click chooses from a list that drops down, waits for a page to load in Firefox, and
    /// looks at what covers a frame in Chromium.
    fn is_left_to_driver(&self, aim: &Aim) -> bool {
        let is_better = aim.gecko || aim.offset.is_some();
        self.is_plain() && (aim.option || is_better && !aim.inspection.indirect)
    }

    fn gesture(&self, aim: &Aim) -> crate::Result<Gesture> {
        let ClickOptions { button, modifiers, .. } = self.options;
        let held =
            modifiers.iter().map(|name| modifier(name, aim.inspection.mac)).collect::<Result<Vec<_>, _>>()?;
        let mut gesture = aim.approach(aim.gesture().keys_down(Device::PrivateKeyboard, &held), 0);
        for _ in 0..self.presses {
            gesture = gesture.button_down(*button).button_up(*button);
        }
        Ok(gesture.keys_up(Device::PrivateKeyboard, &held))
    }
}

/// What is known after a click.
pub(crate) enum Aftermath {
    /// An alert is open, or the window has closed. A script would dismiss the one, and fail in the other.
    Unreadable,
    Heard(Verdict),
}

impl Action for Click<'_> {
    type Plan = Aim;
    type Receipt = Aftermath;

    fn approach(&self) -> Approach {
        if self.options.force { Approach::Pointing } else { Approach::Pressing(self.presses) }
    }

    fn aiming(&self) -> Option<Value> {
        Some(self.parameters())
    }

    async fn prepare(&self, finder: &mut Finder, target: &Located) -> Try<Aim> {
        let aim = Aim::read(finder.aim(target, &self.parameters()).await?, target)?;
        if aim.option && !self.is_plain() { Err(target.refusal(NO_PLACE).into()) } else { Ok(aim) }
    }

    async fn act(&self, hand: Hand<'_>, target: &Located, aim: Aim) -> Acted<Aftermath> {
        let is_left_to_driver = self.is_left_to_driver(&aim);
        let reply = match is_left_to_driver {
            true => hand.click(&target.element).await,
            false => hand.perform(self.gesture(&aim)?).await,
        };
        let was_declined = match reply.code() {
            None if hand.tab.has_alert().await => return Ok(Delivery::Taken(Aftermath::Unreadable)),
            Some(ErrorCode::NoSuchWindow) => return Ok(Delivery::Taken(Aftermath::Unreadable)),
            None => false,
            Some(ErrorCode::Stale | ErrorCode::Unreachable) => true,
            Some(_) => return hand.after_error(reply).await,
        };
        let verdict = hand.tab.verdict().await;
        if let Some(withheld) = stopped(&verdict, target) {
            return Ok(Delivery::Withheld(withheld));
        }
        if verdict.fled {
            return Err(target.refusal("moved away between the press and the release, so it got no click"));
        }
        if verdict.landed {
            return Ok(Delivery::Taken(Aftermath::Heard(verdict)));
        }
        if was_declined {
            return match reply.code() {
                Some(ErrorCode::Unreachable) if verdict.guarded => {
                    let awaited = format!("the browser to accept the action ({})", reply.reason());
                    Ok(Delivery::Withheld(Withheld::Unready(awaited)))
                }
                _ => hand.after_error(reply).await,
            };
        }
        if let Some(cover) = hand.tab.leave().await? {
            let awaited = target.awaited(format!("be no longer covered by {cover}"));
            return Ok(Delivery::Withheld(Withheld::Stopped(awaited)));
        }
        if verdict.guarded && !is_left_to_driver {
            return Err(target.refusal("did not hear the click"));
        }
        // A page that has gone, or that cannot answer, has taken the click.
        Ok(Delivery::Taken(Aftermath::Heard(verdict)))
    }
}

/// Why the guard kept a press from the page, if it did.
pub(super) fn stopped(verdict: &Verdict, target: &Located) -> Option<Withheld> {
    let lacking = match verdict {
        Verdict { cover: Some(cover), .. } => format!("be no longer covered by {cover}"),
        Verdict { pushed: true, .. } => "stop moving".to_owned(),
        _ => return None,
    };
    Some(Withheld::Stopped(target.awaited(lacking)))
}

/// Clicks a box unless it is as wanted.
pub(crate) struct Check {
    pub wanted: bool,
}

/// A box that has been clicked, and whose state is not yet known to be right.
pub(crate) struct Pending {
    id: Option<String>,
    /// Whether the click took it out of the page in its old state.
    left_unchanged: bool,
}

impl Check {
    fn parameters(&self) -> Value {
        json!({"purpose": "click", "presses": 1, "wanted": self.wanted})
    }

    fn state(&self) -> &'static str {
        if self.wanted { "checked" } else { "unchecked" }
    }
}

impl Action for Check {
    /// `None` if no click is needed.
    type Plan = Option<Aim>;
    /// `None` if nothing is left to check.
    type Receipt = Option<Pending>;

    fn approach(&self) -> Approach {
        Approach::Pressing(1)
    }

    fn aiming(&self) -> Option<Value> {
        Some(self.parameters())
    }

    async fn prepare(&self, finder: &mut Finder, target: &Located) -> Try<Option<Aim>> {
        let aim = Aim::read(finder.aim(target, &self.parameters()).await?, target)?;
        match aim.checked.as_deref() {
            Some("never") => Err(target.refusal("is no checkbox, radio button or switch").into()),
            Some(_) => Ok(None),
            None if aim.radio => {
                Err(target.refusal("is a radio button, so check another one of its group").into())
            }
            None => Ok(Some(aim)),
        }
    }

    async fn act(&self, hand: Hand<'_>, target: &Located, aim: Option<Aim>) -> Acted<Option<Pending>> {
        let Some(aim) = aim else { return Ok(Delivery::Taken(None)) };
        let (id, options) = (aim.id.clone(), ClickOptions::default());
        Ok(match (Click { presses: 1, options: &options }).act(hand, target, aim).await? {
            Delivery::Withheld(withheld) => Delivery::Withheld(withheld),
            Delivery::Taken(Aftermath::Unreadable) => Delivery::Taken(None),
            Delivery::Taken(Aftermath::Heard(Verdict { checked, removed, .. })) => {
                let is_as_wanted = checked.map(|state| state == self.wanted.to_string());
                let is_settled = is_as_wanted == Some(true) && !removed;
                let left_unchanged = is_as_wanted == Some(false) && removed;
                Delivery::Taken(if is_settled { None } else { Some(Pending { id, left_unchanged }) })
            }
        })
    }

    /// The state may follow later, as when the page first asks its server.
    async fn check(&self, tab: &mut Tab, target: &Located, pending: &Option<Pending>) -> Try<Value> {
        let Some(Pending { id, left_unchanged }) = pending else { return Ok(Value::Null) };
        let state = match (tab.read_one(target, "checked", "").await, id) {
            // A page that draws the box anew gives it the same id.
            (Err(Stop::Setback(Setback::Stale(_))), Some(id)) if tab.frames() == target.frames => {
                tab.state(&format!("stateOfBox({})", json!(id)), &[]).await?.json()?
            }
            (Err(Stop::Setback(Setback::Stale(_))), _) => None,
            (state, _) => Some(state? == true),
        };
        match state {
            Some(state) if state != self.wanted => {
                Err(Stop::wait(target.awaited(format!("be {} after its click", self.state()))))
            }
            None if *left_unchanged => {
                Err(target.refusal(format!("left the page without being {}", self.state())).into())
            }
            // A box that has gone, like that of a task that is done, has no state to read.
            _ => Ok(Value::Null),
        }
    }
}
