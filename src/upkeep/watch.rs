//! Follows a run: each search, and the end of each test.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Instant;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::diagnose::{Now, diagnose};
use super::memory::Memory;
use super::privacy::scrubbed;
use super::records::{By, Failure, Finding, Sighting, Verdict, hash, site};
use super::source::Sources;
use super::traps::Traps;
use super::trial::{Search, Trial};
use crate::live::protocol::{Carry, Reply, Request};
use crate::live::snapshot::Snapshot;
use crate::{Error, ErrorKind, Interface, Result};

/// How many remembered sightings a broken search is compared with, and how many typed texts are kept in mind.
const COMPARED: usize = 3;
const TYPED: usize = 256;

/// What a [`Watch`] asks of the binding. `search` names an earlier search. `None` is any failure of the driver.
pub trait Browser {
    /// Executes the script with two arguments, that search's start or null and its elements, and gives the first item of the result.
    fn execute(&mut self, search: u64, script: &str) -> Option<String>;

    /// A PNG of that search's window, in Base64.
    fn screenshot(&mut self, search: u64) -> Option<String>;
}

#[derive(Deserialize)]
#[serde(tag = "event", rename_all = "lowercase")]
enum Event {
    Begin {
        test: String,
    },
    Searched(Search),
    Typed {
        text: String,
    },
    /// The test has failed, and its page is still there.
    Failed,
    /// The test is over. Without `passed`, it was skipped, or no runner says how it went.
    End {
        passed: Option<bool>,
    },
    Close,
}

#[derive(Default, Serialize)]
struct Answer {
    /// The locator to search with instead.
    heal: Option<By>,
    /// What to tell the user: with the failure, or at the end of the run.
    notes: Vec<String>,
}

#[derive(Default)]
struct Test {
    name: String,
    /// Whether no runner tells of its start and its failure.
    is_loose: bool,
    trials: BTreeMap<String, Trial>,
    pages: FxHashMap<String, Snapshot>,
    /// The key of the last search.
    last: String,
}

/// Watches the searches of one thread's tests. It changes no result, unless it is asked to heal.
pub struct Watch {
    memory: Memory,
    root: PathBuf,
    run: u64,
    heals: bool,
    interface: Interface,
    test: Option<Test>,
    typed: Vec<String>,
    traps: Traps,
    healed: Vec<String>,
    sources: Sources,
    /// For each stored page that has been needed, whether its file is whole.
    whole: FxHashMap<String, bool>,
    has_grown: bool,
}

impl Watch {
    /// `root` is the working directory. `run` is when the run started, in milliseconds since 1970.
    pub fn new(root: &Path, run: u64, heals: bool, interface: Interface) -> Self {
        Self {
            memory: Memory::within(root),
            root: root.to_owned(),
            run,
            heals,
            interface,
            test: None,
            typed: Vec::new(),
            traps: Traps::default(),
            healed: Vec::new(),
            sources: Sources::new(root),
            whole: FxHashMap::default(),
            has_grown: false,
        }
    }

    /// Takes one event as JSON, and gives `{"heal": null or {"by", "value"}, "notes": […]}`.
    ///
    /// | `event` | Other fields | When |
    /// | --- | --- | --- |
    /// | `begin` | `test` | before a test's set-up |
    /// | `searched` | `search`, `by`, `value`, `many`, `scoped`, `count`, `frames` | after each search |
    /// | `typed` | `text` | after keys are sent |
    /// | `failed` | | after a failure, before the teardown |
    /// | `end` | `passed` | after the teardown |
    /// | `close` | | after the last test |
    pub fn hear(&mut self, event: &str, browser: &mut dyn Browser) -> Result<String> {
        let event = serde_json::from_str(event)
            .map_err(|cause| Error::new(ErrorKind::Syntax, format!("the event is not valid: {cause}")))?;
        let mut answer = Answer::default();
        match event {
            Event::Begin { test } => {
                self.end(None);
                self.test = Some(Test { name: test, ..Test::default() });
            }
            Event::Searched(search) => answer = self.searched(&search, browser),
            Event::Typed { text } => {
                // WebDriver's special keys lie in the private use area.
                self.typed.extend(
                    text.split(|c| c == '\n' || ('\u{E000}'..='\u{E05D}').contains(&c)).map(str::to_owned),
                );
                self.typed.drain(..self.typed.len().saturating_sub(TYPED));
            }
            Event::Failed => answer.notes = self.failed(browser),
            Event::End { passed } => self.end(passed),
            Event::Close => {
                self.end(None);
                if std::mem::take(&mut self.has_grown) {
                    self.memory.prune();
                }
                let traps = std::mem::take(&mut self.traps);
                answer.notes =
                    self.healed.drain(..).chain(traps.notes()).chain(self.memory.warnings.take()).collect();
            }
        }
        Ok(serde_json::to_string(&answer).expect("an answer is plain data"))
    }

    fn searched(&mut self, search: &Search, browser: &mut dyn Browser) -> Answer {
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
            self.found(search, &mut trial, &mut test.pages, browser)
        } else {
            trial.missed(search);
            let is_eager = (self.heals || test.is_loose) && trial.is_due();
            is_eager.then(|| self.diagnose_miss(&mut trial, browser)).flatten()
        };
        // A sure repair serves the same call again, as in a wait or a loop.
        let earlier = trial
            .findings
            .iter()
            .rfind(|own| search.count == 0 && own.frames == search.frames && own.instead.is_none());
        let sure = finding
            .as_ref()
            .map(|(_, own)| own)
            .or(earlier)
            .filter(|own| self.heals && own.verdict == Verdict::Repaired);
        answer.heal = sure.and_then(|own| own.repairs.first().cloned());
        if let Some(repair) = &answer.heal {
            let note = format!("{}: healed {} with {repair}", site(&search.frames), search.locator);
            self.healed.extend((!self.healed.contains(&note)).then_some(note));
            trial.miss = None;
        }
        match finding {
            Some((sighting, finding)) if search.count > 0 || answer.heal.is_some() => {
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
        let key = search.key();
        let own = self.memory.record(&key, &hash(&[test]));
        let is_borrowed = own.is_none();
        let known = own.or_else(|| {
            self.memory.records(&key).map(|(_, record)| record).find(|record| !record.sightings.is_empty())
        });
        let mut trial = Trial { known: known.unwrap_or_default(), is_borrowed, ..Trial::default() };
        (trial.seen.run, trial.seen.locator) = (self.run, search.locator.hash());
        trial
    }

    fn found(
        &mut self,
        search: &Search,
        trial: &mut Trial,
        pages: &mut FxHashMap<String, Snapshot>,
        browser: &mut dyn Browser,
    ) -> Option<(usize, Finding)> {
        if trial.is_full() {
            return None;
        }
        let script = concat!(include_str!("glance.js"), "\nreturn glance(arguments[0], arguments[1]);");
        let reply = browser.execute(search.search, script)?;
        let [is_outside, path, look] = reply.splitn(3, '\n').collect::<Vec<_>>()[..] else { return None };
        if is_outside == "true" {
            self.traps.found_outside(&search.frames, &search.locator);
        }
        let (place, glance) = (place_of(path), hash(&[look]));
        let is_same = |sighting: &Sighting| sighting.glance == glance && sighting.place == place;
        if let Some(again) = trial.seen.sightings.iter().find(|own| is_same(own)).cloned() {
            trial.saw(again, &search.frames);
            let earlier =
                trial.findings.iter().rfind(|own| own.frames == search.frames && own.instead.is_some());
            return earlier.filter(|_| self.heals).map(|own| (usize::MAX, own.clone()));
        }
        if let Some((number, known)) = trial.known.sightings.iter().enumerate().find(|(_, own)| is_same(own))
            && *self.whole.entry(known.page.clone()).or_insert_with(|| self.memory.has_page(&known.page))
        {
            trial.passed.push(number);
            trial.is_working = true;
            trial.saw(known.clone(), &search.frames);
            return None;
        }
        let (reply, raw) = look_at(search, browser)?;
        let clean = scrubbed(&raw, &self.typed);
        let finding = self.compare(search, trial, &Now { reply: &reply, raw: &raw, clean: &clean }, browser);
        trial.is_working |= finding.is_none();
        let page = Memory::name_of(&clean);
        trial.saw(
            Sighting {
                place,
                glance,
                page: page.clone(),
                start: reply.start,
                elements: reply.given,
                calls: Vec::new(),
            },
            &search.frames,
        );
        pages.insert(page, clean);
        finding
    }

    fn diagnose_miss(&self, trial: &mut Trial, browser: &mut dyn Browser) -> Option<(usize, Finding)> {
        let miss = trial.miss.as_mut()?;
        miss.diagnosed = Some(Instant::now());
        let search = miss.search.clone();
        if trial.awaited(&search, None).is_empty() {
            return None;
        }
        let (reply, raw) = look_at(&search, browser)?;
        self.compare(
            &search,
            trial,
            &Now { reply: &reply, raw: &raw, clean: &scrubbed(&raw, &self.typed) },
            browser,
        )
    }

    /// The finding, with the number of its sighting. `None` if the search found what one of them did.
    fn compare(
        &self,
        search: &Search,
        trial: &mut Trial,
        now: &Now<'_>,
        browser: &mut dyn Browser,
    ) -> Option<(usize, Finding)> {
        let place = place_of(&now.reply.path);
        let awaited = trial.awaited(search, Some(&place));
        // From an element, the search may be of any round of a loop. From the page, it is the next in turn.
        let mut findings = Vec::new();
        for number in awaited.into_iter().take(if search.scoped { COMPARED } else { 1 }) {
            let sighting = &trial.known.sightings[number];
            let old = self.memory.page(&sighting.page)?;
            let Some(mut finding) = diagnose(&search.locator, search.many, sighting, &old, now).ok()? else {
                trial.passed.push(number);
                return None;
            };
            // A failed step before this one may have left the test on a page with a similar element.
            if sighting.place != place && finding.verdict == Verdict::Repaired {
                finding.verdict = Verdict::Unsure;
                finding.reason = "the page has another address than when the test passed".to_owned();
                finding.candidates.truncate(1);
                finding.candidates[0].locator = finding.repairs.drain(..).next();
            }
            findings.push((number, finding));
        }
        let best = findings.iter().position(|(_, own)| own.verdict == Verdict::Repaired).unwrap_or_default();
        let (number, finding) = findings.into_iter().nth(best)?;
        let screenshot = browser.screenshot(search.search);
        Some((
            number,
            Finding { frames: search.frames.clone(), since: trial.known.run, screenshot, ..finding },
        ))
    }

    fn failed(&mut self, browser: &mut dyn Browser) -> Vec<String> {
        let Some(mut test) = self.test.take() else { return Vec::new() };
        for (key, trial) in &mut test.trials {
            // A wait that also missed at first while the test passed is to blame only if the test ended in it.
            let is_excused =
                trial.miss.as_ref().is_none_or(|miss| trial.is_absent_too(&miss.search) && *key != test.last);
            trial.missing = (!is_excused)
                .then(|| self.diagnose_miss(trial, browser))
                .flatten()
                .map(|(_, finding)| finding);
        }
        let notes = test
            .trials
            .values()
            .flat_map(|trial| trial.findings.iter().chain(&trial.missing))
            .map(Finding::to_string)
            .collect();
        self.test = Some(test);
        notes
    }

    fn end(&mut self, passed: Option<bool>) {
        let Some(test) = self.test.take().filter(|test| passed.is_some() || test.is_loose) else { return };
        let name = hash(&[&test.name]);
        let mut failure =
            Failure { test: test.name, root: self.root.display().to_string(), ..Failure::default() };
        let is_broken = |trial: &Trial| {
            trial.missing.is_some() || trial.findings.iter().any(|own| own.verdict == Verdict::Repaired)
        };
        let has_passed = passed.unwrap_or_else(|| !test.trials.values().any(is_broken));
        for (key, trial) in test.trials {
            let was_healed = self.heals && trial.findings.iter().any(|own| own.verdict == Verdict::Repaired);
            if has_passed && !was_healed {
                for (page, snapshot) in
                    trial.seen.sightings.iter().filter_map(|own| test.pages.get_key_value(&own.page))
                {
                    if self.whole.insert(page.clone(), true) != Some(true) {
                        self.memory.keep_page(page, snapshot);
                        self.has_grown = true;
                    }
                }
                self.memory.keep_record(&key, &name, &trial.seen);
                continue;
            }
            failure.working.extend(trial.is_working.then_some(key));
            for mut finding in trial.findings.into_iter().chain(trial.missing) {
                match self.sources.trace(&finding.locator, &finding.frames) {
                    Ok(literal) => finding.literal = Some(literal),
                    Err(why) => finding.untraced = why.to_owned(),
                }
                failure.findings.push(finding);
            }
        }
        self.has_grown |= !failure.findings.is_empty();
        self.memory.keep_failure(&name, (!has_passed || !failure.findings.is_empty()).then_some(&failure));
    }
}

impl std::fmt::Debug for Watch {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Watch").field("folder", &self.memory.folder).finish_non_exhaustive()
    }
}

/// Each run may have its own ids in a path, and a file's path is its machine's.
fn place_of(path: &str) -> String {
    let parts: Vec<_> = path
        .split('/')
        .map(|part| if part.contains(|c: char| c.is_ascii_digit()) { "" } else { part })
        .collect();
    let is_file = parts.last().is_some_and(|last| last.contains('.'));
    hash(&parts[if is_file { parts.len() - 1 } else { 0 }..])
}

fn look_at(search: &Search, browser: &mut dyn Browser) -> Option<(Reply, Snapshot)> {
    let request =
        Request { rendering: true, record: true, carry: Carry::Numbered(Vec::new()), ..Request::default() };
    let mut reply = Reply::parse(&browser.execute(search.search, &request.script())?).ok()?;
    let snapshot = reply.snapshot.take()?;
    Some((reply, snapshot))
}
