//! Clicks, hovers and drags. Each is real input, and a guard in the page stops a press that misses.

use serde::Deserialize;
use serde_json::{Value, json};

use super::finding::{Purpose, Route};
use super::request::{Link, Path};
use super::run::{Run, gives};
use super::wire::{Command, Stop, Try};
use super::{Failure, Next};
use crate::browser::live::protocol::{Inspection, Marks};

pub(super) const POINTER: &str = include_str!("../pointer.js");
/// So many pixels start a drag.
const NUDGE: i64 = 8;
const ELEMENT_KEY: &str = "element-6066-11e4-a52e-4f735466cecf";

#[derive(Default, Deserialize)]
#[serde(default)]
struct Aim {
    #[serde(flatten)]
    inspection: Inspection,
    point: [i64; 2],
    /// In a frame, the point from the middle of the element that the reply carries.
    offset: Option<[i64; 2]>,
    /// `true`, `false`, or `never` for what cannot be checked. It is there only if no click is needed.
    checked: Option<String>,
    radio: bool,
    option: bool,
    draggable: bool,
    gecko: bool,
    #[serde(skip)]
    anchor: String,
}

/// What the guard has heard.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Verdict {
    /// It is false if the page has been replaced meanwhile.
    guarded: bool,
    landed: bool,
    pub cover: Option<Marks>,
    /// The element moved before the press, or after it as a field before it lost the focus.
    pushed: bool,
    /// It moved after the press, for another reason.
    fled: bool,
}

impl Aim {
    fn movement(&self, nudge: i64) -> Value {
        let (origin, [x, y]) = match self.offset {
            Some(offset) => (json!({ELEMENT_KEY: self.anchor}), offset),
            None => (json!("viewport"), self.point),
        };
        json!({"type": "pointerMove", "duration": 0, "origin": origin, "x": x + nudge, "y": y})
    }
}

fn mouse(actions: impl IntoIterator<Item = Value>) -> Command {
    let actions: Vec<_> = actions.into_iter().collect();
    Command::Actions {
        actions: json!([{"type": "pointer", "id": "mouse", "parameters": {"pointerType": "mouse"}, "actions": actions}]),
    }
}

fn button(way: &str) -> Value {
    json!({"type": way, "button": 0})
}

/// The search's script, which also aims if it has just one candidate. That saves a round trip.
pub(super) fn aiming_too(search: &str, aiming: &str) -> String {
    let aim = crate::browser::live::protocol::script(
        &[include_str!("../states.js"), POINTER].concat(),
        &format!("pointer().aim(found[1][0], {aiming})"),
    );
    let both = "(aimed) => [`${found[0]}\\n${aimed[0]}`, [...found[1], ...aimed[1]]]";
    format!(
        "const found = (() => {{{search}}})();\nreturn found[1].length === 1 ? (() => {{{aim}}})().then({both}) : found;"
    )
}

impl Run {
    async fn aim(&mut self, element: &str, aiming: &str, name: &str) -> Try<Aim> {
        let mut reply = match self.ahead.take().filter(|(own, _)| own == element) {
            Some((_, reply)) => reply,
            None => {
                self.wire
                    .call(
                        POINTER,
                        &format!("pointer().aim(arguments[1][0], {aiming})"),
                        &[element.to_owned()],
                    )
                    .await?
            }
        };
        let aim = Aim { anchor: reply.elements.pop().unwrap_or_default(), ..reply.json()? };
        aim.inspection.obstacle().map_or(Ok(aim), |lacking| Err(Stop::Wait(format!("{name} to {lacking}"))))
    }

    /// A page that has gone, or that cannot answer, has taken the click.
    pub async fn verdict(&self) -> Verdict {
        self.wire
            .call(POINTER, "pointer().verdict()", &[])
            .await
            .and_then(|reply| reply.json())
            .unwrap_or_default()
    }

    /// With no presses, it only moves the pointer there. With `wanted`, it leaves a box alone that is already so.
    pub async fn click(&mut self, presses: usize, wanted: Option<bool>) -> Try<Next> {
        let aiming =
            format!("'{}', {presses}, {}", if presses == 0 { "hover" } else { "click" }, json!(wanted));
        self.aiming = (self.route.path.links == [Link::Query] && !self.watched).then(|| aiming.clone());
        let found = self.one(Purpose { is_pointed: true, presses }).await;
        self.aiming = None;
        if self.ahead.take_if(|(own, _)| found.as_ref().ok() != Some(own)).is_some() {
            self.verdict().await;
        }
        let element = found?;
        let name = self.described();
        let refused = |why: &str| Err(Stop::Fail(Failure::Refused, format!("{name} {why}")));
        let aim = self.aim(&element, &aiming, &name).await?;
        match aim.checked.as_deref() {
            Some("never") => return refused("is no checkbox, radio button or switch"),
            Some(_) => return Ok(gives(())),
            None if aim.radio && wanted == Some(false) => {
                self.verdict().await;
                return refused("is a radio button, so check another one of its group");
            }
            None => {}
        }
        // Only its own click waits for a page to load in Firefox, and looks at what covers a frame in Chromium.
        let is_own =
            presses == 1 && (aim.option || !aim.inspection.indirect && (aim.gecko || aim.offset.is_some()));
        let pressing = (0..presses).flat_map(|_| ["pointerDown", "pointerUp"].map(button));
        let command = if is_own {
            Command::Click { element }
        } else {
            mouse([aim.movement(0)].into_iter().chain(pressing))
        };
        let reply = self.wire.ask(command).await;
        // A script would dismiss an alert that the click has opened.
        if reply.error.is_none() && (presses == 0 || self.wire.has_alert().await) {
            return Ok(gives(()));
        }
        // The driver raises these before it acts. After any other error, a second try might act twice.
        let is_refused =
            ["stale", "intercepted", "notinteractable", "outofbounds"].iter().any(|own| reply.is(own));
        if reply.error.is_some() && !is_refused && !reply.is("nosuchwindow") {
            return Err(Stop::Fail(Failure::Driver, reply.message));
        }
        let verdict = self.verdict().await;
        if is_refused && !verdict.landed {
            reply.checked()?;
        }
        match verdict {
            Verdict { cover: Some(cover), .. } => {
                Err(Stop::Wait(format!("{name} to be no longer covered by {}", cover)))
            }
            Verdict { pushed: true, .. } => Err(Stop::Wait(format!("{name} to stop moving"))),
            Verdict { fled: true, .. } => {
                refused("moved away between the press and the release, so it got no click")
            }
            Verdict { guarded: true, landed: false, .. } if !is_own => refused("did not hear the click"),
            _ => {
                self.has_acted = true;
                Ok(gives(()))
            }
        }
    }

    /// It clicks at most once. The state may follow later, as when the page first asks its server.
    pub async fn check(&mut self, wanted: bool) -> Try<Next> {
        if !self.has_acted {
            let done = self.click(1, Some(wanted)).await?;
            if !self.has_acted {
                return Ok(done);
            }
            self.leave().await?;
            self.trail.clear();
        }
        // A box that its click has removed, like that of a task that is done, has no state to read.
        let found = self.all(Purpose::default()).await?;
        if self.read(&found, "checked", "").await?.iter().all(|state| *state == wanted) {
            return Ok(gives(()));
        }
        Err(Stop::Wait(format!(
            "{} to be {} after its click",
            self.described(),
            if wanted { "checked" } else { "unchecked" }
        )))
    }

    pub async fn drag(&mut self, target: &Path) -> Try<Next> {
        let count = |links: &[Link]| links.iter().filter(|link| **link == Link::Query).count();
        let target = Route { path: target.clone(), start: "target", first: count(&self.route.path.links) };
        let (frames, shared) = (target.frames(), count(target.frames()));
        if frames != self.route.frames() || self.queries[..shared] != self.queries[target.first..][..shared] {
            return Err(Stop::Fail(
                Failure::Refused,
                "a drag cannot go from one frame to another".to_owned(),
            ));
        }
        let (names, purpose) =
            ([self.described(), target.described(&self.queries)], Purpose { is_pointed: true, presses: 0 });
        let source = self.one(purpose).await?;
        let mut stretch = target.stretch();
        if shared > 0 {
            (stretch.context, stretch.start) = (crate::browser::live::Context::Driver, None);
            stretch.queries = target.first + shared..target.first + shared;
        }
        let found = self.resolve(&target, &target.path.links[frames.len()..], stretch, purpose).await?;
        let goal = self.only(found, &target)?;
        self.report().await?;
        let from = self.aim(&source, "'hover', 1, null", &names[0]).await?;
        if from.gecko && from.draggable {
            self.verdict().await;
            return Err(Stop::Fail(
                Failure::Refused,
                "Firefox's driver cannot drag an element that is `draggable`".to_owned(),
            ));
        }
        // Chromium starts a drag only at a move that comes in the same command as the press.
        let nudge = if from.point[0] < NUDGE { NUDGE } else { -NUDGE };
        self.wire.send(mouse([from.movement(0), button("pointerDown"), from.movement(nudge)])).await?;
        let verdict = self.verdict().await;
        let mut aimed = match verdict.cover {
            Some(cover) => Err(Stop::Wait(format!("{} to be no longer covered by {}", names[0], cover))),
            None if verdict.pushed => Err(Stop::Wait(format!("{} to stop moving", names[0]))),
            None => self.aim(&goal, "'hover', 0, null", &names[1]).await,
        };
        // Many libraries start a drag at the first move, and find its target at the next.
        let moves = aimed.iter().flat_map(|to| [to.movement(1), to.movement(0), to.movement(0)]);
        let released = self.wire.ask(mouse(moves.chain([button("pointerUp")]))).await;
        if let (Err(Stop::Wait(awaited) | Stop::Upset(awaited)), true) = (&aimed, verdict.landed) {
            aimed =
                Err(Stop::Fail(Failure::Refused, format!("the drag was given up, since it needs {awaited}")));
        }
        aimed?;
        match released.error {
            Some(_) => Err(Stop::Fail(Failure::Driver, released.message)),
            None => Ok(gives(())),
        }
    }
}
