//! Follows a run: each command of the driver, and the end of each test.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rustc_hash::{FxHashMap, FxHashSet};

use super::browser::{Browser, MOST_COMPARED, MOST_REMEMBERED, place_of};
use super::diagnose::{Now, diagnose};
use super::events::{Answer, Event};
use super::lessons::{Lessons, Test};
use super::privacy::scrubbed;
use super::records::{By, Finding, Frame, Sighting, hash, site};
use super::secrets::Secrets;
use super::source::Sources;
use super::traps::Traps;
use super::trial::{Search, Trial};
use crate::locators::repair::{Rename, renamed};
use crate::{Error, ErrorKind, Interface, RepairStatus, Result};

/// How many remembered sightings a broken search is compared with.
const COMPARED: usize = 3;
/// How long a wait is taken to last if its binding cannot tell, unless `ELKWERI_WAIT` says.
const WAIT_SECONDS: f64 = 10.0;

/// Watches the searches of one thread's tests. It changes no result, unless it is asked to heal.
pub struct Watch {
    lessons: Lessons,
    /// The working directory as it was given, which may be through a link.
    root: PathBuf,
    heals: bool,
    interface: Interface,
    test: Option<Test>,
    secrets: Secrets,
    traps: Traps,
    notes: Vec<String>,
    /// The hooks that healing has renamed, each with its page and its test.
    renames: Vec<(Rename, String, String)>,
    /// The locators that a whole wait has been sat out for.
    awaited: FxHashSet<By>,
    /// The drivers that have no page.
    pageless: FxHashSet<String>,
    files: FxHashMap<String, String>,
}

impl Watch {
    /// `root` is the working directory. `run` is when the run started, in milliseconds since 1970.
    pub fn new(root: &Path, run: u64, heals: bool, interface: Interface) -> Self {
        let lessons =
            Lessons::new(Sources::new(&root.canonicalize().unwrap_or_else(|_| root.to_owned())), run);
        let (test, secrets, traps, notes, renames, awaited, pageless, files) = Default::default();
        Self {
            lessons,
            root: root.to_owned(),
            heals,
            interface,
            test,
            secrets,
            traps,
            notes,
            renames,
            awaited,
            pageless,
            files,
        }
    }

    /// Takes one event as JSON, and gives `{"heal": null or {"by", "value"}, "notes": […]}`.
    ///
    /// | `event` | Other fields | When |
    /// | --- | --- | --- |
    /// | `begin` | `test`, and perhaps `home`: its `file` and `function` | before a test's set-up |
    /// | `searched` | `search`, `by`, `value`, `many`, `scoped`, `count`, `frames`, and perhaps `wait` and `driver` | after each search |
    /// | `sending` | `command`, `parameters` | before each other command of the driver |
    /// | `typed` | `text` | when a text is entered in another way |
    /// | `failed` | | after a failure, before the teardown if that can be |
    /// | `end` | `passed` | after the teardown |
    /// | `close` | | after the last test |
    pub fn hear(&mut self, event: &str, browser: &mut dyn Browser) -> Result<String> {
        let event = serde_json::from_str(event)
            .map_err(|cause| Error::new(ErrorKind::Syntax, format!("the event is not valid: {cause}")))?;
        let mut answer = Answer::default();
        match event {
            Event::Begin { test, mut home } => {
                self.end(None);
                home.iter_mut().for_each(|home| self.localise(home));
                self.test = Some(Test { name: test, home, ..Test::default() });
            }
            Event::Searched(mut search) => {
                search.frames.iter_mut().for_each(|frame| self.localise(frame));
                answer = self.searched(&search, browser);
            }
            Event::Typed { text } => self.secrets.typed("a locator", &format!("{text}\n")),
            Event::Sending { command, parameters } => {
                self.before(&command.to_lowercase(), browser);
                self.secrets.sent(&command, &parameters);
            }
            Event::Failed => answer.notes = self.failed(browser),
            Event::End { passed } => self.end(passed),
            Event::Close => {
                self.end(None);
                self.lessons.close();
                let (traps, warnings) =
                    (std::mem::take(&mut self.traps), self.lessons.memory.warnings.take());
                answer.notes = self.notes.drain(..).chain(traps.notes()).chain(warnings).collect();
            }
        }
        Ok(serde_json::to_string(&answer).expect("an answer is plain data"))
    }

    /// Names the file from the working directory, whichever links either was reached through.
    fn localise(&mut self, frame: &mut Frame) {
        let (roots, path) = ([&self.root, &self.lessons.sources.root], Path::new(&frame.file));
        let local = || {
            let real = path.is_absolute().then(|| path.canonicalize().ok()).flatten();
            let within = real
                .as_deref()
                .into_iter()
                .chain([path])
                .find_map(|own| roots.iter().find_map(|root| own.strip_prefix(root).ok()));
            within.unwrap_or(path).to_string_lossy().replace('\\', "/")
        };
        frame.file = self.files.entry(frame.file.clone()).or_insert_with(local).clone();
    }

    fn note(&mut self, note: String) {
        self.notes.extend((!self.notes.contains(&note)).then_some(note));
    }

    fn searched(&mut self, search: &Search, browser: &mut dyn Browser) -> Answer {
        if self.pageless.contains(&search.driver) {
            return Answer::default();
        }
        // Without a runner, a test is the outermost function of the suite's own code.
        let outermost =
            search.frames.iter().rfind(|frame| frame.function != "<module>").or(search.frames.last());
        let loose = outermost.map(|frame| format!("{}::{}", frame.file, frame.function)).unwrap_or_default();
        if self.test.as_ref().is_some_and(|test| test.is_loose && test.name != loose) {
            self.end(None);
        }
        let mut test = self.test.take().unwrap_or(Test { name: loose, is_loose: true, ..Test::default() });
        test.last = search.key();
        let mut trial = test.trials.remove(&test.last).unwrap_or_else(|| self.recall(search, &test.name));
        self.traps.searched(&search.frames, &search.locator, search.count > 0, self.interface);
        let mut answer = Answer::default();
        let finding = if search.count > 0 {
            (trial.miss, trial.missing) = (None, None);
            self.secrets.know(&search.locator.value);
            self.found(search, &mut trial, &mut test, browser)
        } else {
            self.missed(search, &mut trial, &test, browser)
        };
        match finding {
            Some((sighting, finding)) if self.heals && finding.is_sure() => {
                answer.heal = finding.repairs.first().cloned();
                self.note(format!(
                    "{}: healed {} with {}",
                    site(&search.frames),
                    search.locator,
                    finding.repairs[0]
                ));
                self.renames.extend(
                    finding.renames.iter().map(|own| (own.clone(), finding.place.clone(), test.name.clone())),
                );
                trial.passed.push(sighting);
                trial.miss = None;
                if !trial
                    .findings
                    .iter()
                    .any(|own| own.frames == finding.frames && own.repairs == finding.repairs)
                {
                    trial.findings.push(finding);
                }
            }
            // The element has come while the wait was sat out, so the search is made again as it is.
            Some((_, finding))
                if self.heals && finding.verdict == RepairStatus::Late && search.wait.is_some() =>
            {
                (answer.heal, trial.miss) = (Some(search.locator.clone()), None);
                trial.passed.extend(trial.awaited(search, None).first());
                trial.seen.sightings.clone_from(&trial.known.sightings);
            }
            Some((sighting, finding)) if search.count > 0 => {
                trial.passed.push(sighting);
                trial.findings.push(finding);
            }
            Some((_, finding)) => {
                answer.notes.push(finding.to_string());
                trial.missing = Some(finding);
            }
            None => {}
        }
        test.trials.insert(test.last.clone(), trial);
        self.test = Some(test);
        answer
    }

    fn recall(&self, search: &Search, test: &str) -> Trial {
        let (key, memory) = (search.key(), &self.lessons.memory);
        let own = memory.record(&key, &hash(&[test]));
        let is_borrowed = own.is_none();
        let known = own.or_else(|| {
            memory.records(&key).map(|(_, record)| record).find(|record| !record.sightings.is_empty())
        });
        let mut trial = Trial { known: known.unwrap_or_default(), is_borrowed, ..Trial::default() };
        (trial.seen.run, trial.seen.locator) = (self.lessons.run, search.locator.hash());
        trial.seen.by = Some(search.locator.clone());
        trial
    }

    /// The finding, with the number of its sighting.
    fn found(
        &mut self,
        search: &Search,
        trial: &mut Trial,
        test: &mut Test,
        browser: &mut dyn Browser,
    ) -> Option<(usize, Finding)> {
        if trial.is_full() {
            return None;
        }
        let Some(glance) = browser.glance(search) else {
            if browser.execute(search.search, "return [typeof document]").is_none()
                && self.pageless.insert(search.driver.clone())
            {
                self.note(
                    "a driver runs no scripts, as in a native app, so its searches are not watched"
                        .to_owned(),
                );
            }
            return None;
        };
        if glance.is_outside {
            self.traps.found_outside(&search.frames, &search.locator);
        }
        let is_same =
            |sighting: &Sighting| sighting.glance == glance.glance && sighting.place == glance.place;
        if let Some(again) = trial.seen.sightings.iter().find(|own| is_same(own)).cloned() {
            trial.saw(again, &search.frames);
            let earlier = trial.findings.iter().rfind(|own| own.instead.is_some() && own.is_sure());
            return earlier
                .map(|own| (usize::MAX, Finding { frames: search.frames.clone(), ..own.clone() }))
                .filter(|_| self.heals);
        }
        if let Some((number, known)) =
            trial.known.sightings.iter().cloned().enumerate().find(|(_, own)| is_same(own))
            && self.lessons.has_page(&known.page)
        {
            trial.passed.push(number);
            trial.is_working = true;
            trial.doubts.extend((known.details != glance.details).then(|| (search.clone(), number)));
            trial.saw(known, &search.frames);
            return None;
        }
        let now = browser.look(search, MOST_REMEMBERED)?;
        self.secrets.know_page(&now.raw, false);
        let awaited = trial.awaited(search, Some(&glance.place));
        let finding = match now.raw.partial && !awaited.is_empty() {
            false => self.compare(search, trial, awaited, &now, browser),
            true if self.heals => browser
                .look(search, MOST_COMPARED)
                .and_then(|whole| self.compare(search, trial, awaited, &whole, browser)),
            true => {
                trial.doubts.push((search.clone(), awaited[0]));
                trial.passed.push(awaited[0]);
                None
            }
        };
        trial.is_working |= finding.is_none();
        let page = format!("new {}", test.pages.len());
        let (start, elements) = (now.reply.start, now.reply.given);
        let sighting = Sighting {
            place: glance.place,
            glance: glance.glance,
            details: glance.details,
            page: page.clone(),
            start,
            elements,
            calls: Vec::new(),
        };
        trial.saw(sighting, &search.frames);
        test.pages.insert(page, now.raw);
        finding
    }

    fn missed(
        &mut self,
        search: &Search,
        trial: &mut Trial,
        test: &Test,
        browser: &mut dyn Browser,
    ) -> Option<(usize, Finding)> {
        let known =
            trial.known.misses.iter().find(|own| own.call == search.frames).map(|own| own.place.clone());
        trial.missed(search, || known.or_else(|| Some(browser.glance(search)?.place)).unwrap_or_default());
        // A sure repair serves the same call again, as in a wait or a loop.
        let earlier = trial
            .findings
            .iter()
            .rfind(|own| own.frames == search.frames && own.instead.is_none() && own.is_sure());
        if let Some(earlier) = earlier.filter(|_| self.heals && !search.scoped) {
            return Some((usize::MAX, earlier.clone()));
        }
        let earlier = earlier.filter(|_| self.heals).map(|own| (usize::MAX, own.clone()));
        if self.heals
            && trial.is_absent_too(search)
            && let Some(finding) = self.renamed_absence(search, trial, &test.name)
        {
            return Some((usize::MAX, finding));
        }
        let is_eager = (self.heals || test.is_loose) && (trial.is_due() || earlier.is_some());
        let Some(finding) = is_eager.then(|| self.diagnose_miss(trial, browser)).flatten() else {
            return earlier;
        };
        if !self.heals || !finding.1.is_sure() || self.awaited.contains(&search.locator) {
            return Some(finding);
        }
        let may_poll = || search.frames.iter().any(|frame| self.lessons.sources.may_poll(frame));
        let Some(left) = search.wait.or_else(|| may_poll().then_some(-1.0)) else { return Some(finding) };
        // What stands there now may be a placeholder. So the wait is sat out, once for each locator, before it is healed.
        let assumed =
            || std::env::var("ELKWERI_WAIT").ok().and_then(|own| own.parse().ok()).unwrap_or(WAIT_SECONDS);
        if browser.comes(
            search,
            Duration::try_from_secs_f64(if left < 0.0 { assumed() } else { left }).unwrap_or_default(),
        ) {
            return Some((finding.0, Finding { verdict: RepairStatus::Late, ..finding.1 }));
        }
        self.awaited.insert(search.locator.clone());
        // A wait for something to go may have seen it go meanwhile.
        let later = self.diagnose_miss(trial, browser);
        later.filter(|(_, own)| own.is_sure() || !trial.is_absent_too(search)).or(Some(finding))
    }

    /// A check of absence would pass for ever with a hook that has been renamed.
    fn renamed_absence(&self, search: &Search, trial: &Trial, test: &str) -> Option<Finding> {
        let place = &trial.seen.misses.iter().find(|own| own.call == search.frames)?.place;
        let near = self.renames.iter().filter(|(_, own, by)| own == place || by == test);
        let renames: Vec<_> = near.map(|(rename, ..)| rename.clone()).collect();
        let is_awaited = trial.known.sightings.iter().any(|own| own.calls.contains(&search.frames))
            && search.wait.is_some();
        Finding::of_renames(&search.locator, &search.frames, &renames).filter(|_| !is_awaited)
    }

    fn diagnose_miss(&mut self, trial: &mut Trial, browser: &mut dyn Browser) -> Option<(usize, Finding)> {
        let miss = trial.miss.as_mut()?;
        (miss.diagnosed, miss.is_settled) = (Some(Instant::now()), true);
        let search = miss.search.clone();
        if trial.awaited(&search, None).is_empty() {
            return None;
        }
        let now = browser.look(&search, MOST_COMPARED)?;
        let awaited = trial.awaited(&search, Some(&place_of(&now.reply.path)));
        self.compare(&search, trial, awaited, &now, browser)
    }

    /// The finding, with the number of its sighting. `None` if the search found what one of those did.
    fn compare(
        &mut self,
        search: &Search,
        trial: &mut Trial,
        awaited: Vec<usize>,
        now: &Now,
        browser: &mut dyn Browser,
    ) -> Option<(usize, Finding)> {
        // From an element, the search may be of any round of a loop. From the page, it is the next in turn.
        let mut findings = Vec::new();
        for number in awaited.into_iter().take(if search.scoped { COMPARED } else { 1 }) {
            let sighting = &trial.known.sightings[number];
            if now.raw.partial {
                let reason =
                    format!("the page has over {MOST_COMPARED} elements, which is too many to compare");
                findings.push((
                    number,
                    Finding { locator: search.locator.clone(), reason, ..Finding::default() },
                ));
                break;
            }
            let old = self.lessons.memory.page(&sighting.page)?;
            self.secrets.know_page(&old, true);
            let pages = [&old, &now.raw].map(|page| scrubbed(page, &self.secrets));
            let Some(mut finding) = diagnose(search, sighting, pages.each_ref(), now).ok()? else {
                trial.passed.push(number);
                return None;
            };
            // A failed step before this one may have left the test on a page with a similar element.
            if sighting.place != place_of(&now.reply.path) && finding.is_sure() {
                finding.verdict = RepairStatus::Unsure;
                finding.reason = "the page has another address than when the test passed".to_owned();
                (finding.repairs, finding.renames) = Default::default();
            }
            findings.push((number, finding));
        }
        let best = findings.iter().position(|(_, own)| own.is_sure()).unwrap_or_default();
        let (number, mut finding) = findings.into_iter().nth(best)?;
        if !std::env::var("ELKWERI_SCREENSHOTS")
            .is_ok_and(|own| matches!(&*own, "0" | "off" | "false" | "no"))
        {
            browser.picture(search, &mut finding);
        }
        Some((number, Finding { frames: search.frames.clone(), since: trial.known.run, ..finding }))
    }

    /// Many runners tell of a failure only after the teardown. So what is in doubt is looked into before the page goes.
    fn before(&mut self, command: &str, browser: &mut dyn Browser) {
        if command.contains("context") {
            self.pageless.clear();
        }
        let is_leaving = matches!(command, "quit" | "close");
        // A script would dismiss the alert.
        if is_leaving || !command.contains("alert") && !command.contains("handle") {
            self.look_into(browser, is_leaving || command == "get", is_leaving);
        }
    }

    /// A wait that also missed at first while the test passed is to blame only if the test ended in it.
    fn look_into(&mut self, browser: &mut dyn Browser, takes_last: bool, takes_doubts: bool) {
        let Some(mut test) = self.test.take() else { return };
        for (key, trial) in &mut test.trials {
            let is_open = trial.miss.as_ref().is_some_and(|miss| {
                !miss.is_settled && (!trial.is_absent_too(&miss.search) || takes_last && *key == test.last)
            });
            if is_open {
                let finding = self.diagnose_miss(trial, browser).map(|(_, finding)| finding);
                trial.missing = finding.or(trial.missing.take());
            }
            for (search, sighting) in
                if takes_doubts { std::mem::take(&mut trial.doubts) } else { Vec::new() }
            {
                let now = browser.look(&search, MOST_COMPARED).filter(|now| !now.raw.partial);
                let finding = now.and_then(|now| self.compare(&search, trial, vec![sighting], &now, browser));
                trial.is_working &= finding.is_none();
                trial.suspicions.extend(finding.map(|(_, finding)| finding));
            }
        }
        self.test = Some(test);
    }

    fn failed(&mut self, browser: &mut dyn Browser) -> Vec<String> {
        self.look_into(browser, true, true);
        let Some(test) = &mut self.test else { return Vec::new() };
        let mut notes = Vec::new();
        for (key, trial) in &mut test.trials {
            if trial.miss.as_ref().is_none_or(|miss| trial.is_absent_too(&miss.search) && *key != test.last) {
                trial.missing = None;
            }
            trial.findings.append(&mut trial.suspicions);
            notes.extend(trial.findings.iter().chain(&trial.missing).map(Finding::to_string));
        }
        notes
    }

    fn end(&mut self, passed: Option<bool>) {
        if let Some(test) = self.test.take() {
            self.lessons.learn(test, passed, self.heals, &self.secrets);
            self.secrets.next_test();
        }
    }
}

impl Finding {
    /// The repair of a locator that has one of the hooks that were renamed.
    pub(super) fn of_renames(locator: &By, frames: &[Frame], renames: &[Rename]) -> Option<Self> {
        let query = locator.query().ok()?;
        let repairs = locator.like(&query.rewritten(&renamed(&query, renames)?).ok()?);
        let used = renames.iter().find(|own| renamed(&query, std::slice::from_ref(own)).is_some())?;
        let reason = format!("the {} is now the {}", used.old, used.new);
        Some(Self {
            locator: locator.clone(),
            frames: frames.to_vec(),
            verdict: RepairStatus::Repaired,
            reason,
            repairs,
            ..Self::default()
        })
    }
}

impl std::fmt::Debug for Watch {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Watch").field("folder", &self.lessons.memory.folder).finish_non_exhaustive()
    }
}
