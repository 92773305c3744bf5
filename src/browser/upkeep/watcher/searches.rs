//! What is made of each search: a sighting to remember, or a finding.

use super::SuiteWatcher;
use super::comparing::Breakage;
use super::healing::WatchMode;
use crate::RepairStatus;
use crate::browser::upkeep::events::WatchAnswer;
use crate::browser::upkeep::lessons::{TestResult, WatchedTest};
use crate::browser::upkeep::probe::{Glance, MOST_COMPARED, MOST_REMEMBERED};
use crate::browser::upkeep::records::{Finding, Sighting, hash};
use crate::browser::upkeep::trial::{Doubt, SuiteSearch, Trial, Wait};

/// Without a runner, a test is the outermost function of the suite's own code.
fn loose_name(search: &SuiteSearch) -> String {
    let outermost = search.frames.iter().rfind(|frame| frame.function != "<module>").or(search.frames.last());
    outermost.map(|frame| format!("{}::{}", frame.file, frame.function)).unwrap_or_default()
}

impl SuiteWatcher {
    pub(super) async fn searched(&mut self, search: &SuiteSearch) -> WatchAnswer {
        if self.pageless.contains(&search.driver) {
            return WatchAnswer::default();
        }
        let mut test = self.take_test(search);
        test.last = search.key();
        let mut trial = test.trials.remove(&test.last).unwrap_or_else(|| self.recall(search, &test.name));
        self.traps.searched(&search.frames, &search.locator, search.count > 0, self.interface);
        let breakage = match search.count {
            0 => self.missed(search, &mut trial, &test).await,
            _ => self.found(search, &mut trial, &mut test).await,
        };
        let answer = match breakage {
            Some(breakage) => self.respond(search, breakage, &mut trial, &mut test),
            None => WatchAnswer::default(),
        };
        test.trials.insert(test.last.clone(), trial);
        self.test = Some(test);
        answer
    }

    /// The test that this search belongs to.
    fn take_test(&mut self, search: &SuiteSearch) -> WatchedTest {
        let name = loose_name(search);
        if self.test.as_ref().is_some_and(|test| test.is_loose && test.name != name) {
            self.end(TestResult::Unknown);
        }
        self.test.take().unwrap_or(WatchedTest { name, is_loose: true, ..WatchedTest::default() })
    }

    fn recall(&self, search: &SuiteSearch, test: &str) -> Trial {
        let (key, test, memory) = (search.key(), hash(&[test]), &self.lessons.memory);
        let mut trial = Trial::default();
        if let Some(record) = memory.record(&key, &test) {
            trial.known = record;
        } else {
            let mut others = memory.records(&key).map(|(_, record)| record);
            trial.known = others.find(|record| !record.sightings.is_empty()).unwrap_or_default();
            (trial.is_borrowed, trial.is_damaged) = (true, memory.has_record_file(&key, &test));
        }
        (trial.seen.run, trial.seen.locator) = (self.lessons.run, search.locator.hash());
        trial.seen.by = Some(search.locator.clone());
        trial
    }

    fn respond(
        &mut self,
        search: &SuiteSearch,
        breakage: Breakage,
        trial: &mut Trial,
        test: &mut WatchedTest,
    ) -> WatchAnswer {
        let Breakage { finding, sighting } = breakage;
        let mut answer = WatchAnswer::default();
        let has_come = finding.verdict == RepairStatus::Late && search.wait != Wait::No;
        if let Some(replacement) = self.healing.mode.replacement(&finding) {
            trial.passed.extend(sighting);
            answer.heal = Some(self.replace(finding, replacement, trial, test));
        } else if has_come && self.healing.mode != WatchMode::Watch {
            // The element has come while the wait was sat out, so the search is made again as it is.
            answer.heal = Some(search.locator.clone());
            trial.hit(search);
            trial.passed.extend(trial.awaited(search, None).first());
            trial.seen.sightings.clone_from(&trial.known.sightings);
        } else if search.count > 0 {
            trial.passed.extend(sighting);
            trial.findings.push(finding);
        } else {
            answer.notes.push(finding.to_string());
            trial.missing = Some(finding);
        }
        answer
    }

    async fn found(
        &mut self,
        search: &SuiteSearch,
        trial: &mut Trial,
        test: &mut WatchedTest,
    ) -> Option<Breakage> {
        trial.hit(search);
        self.secrets.know(&search.locator.value);
        if trial.is_full() {
            return None;
        }
        let glance = self.glance(search).await?;
        let is_same =
            |sighting: &Sighting| sighting.glance == glance.glance && sighting.place == glance.place;
        if let Some(again) = trial.seen.sightings.iter().find(|sighting| is_same(sighting)) {
            trial.saw(again.clone(), &search.frames);
            let is_replaced = |finding: &&Finding| self.healing.mode.replacement(finding).is_some();
            let earlier =
                trial.findings.iter().filter(is_replaced).rfind(|finding| finding.instead.is_some());
            let finding = Finding { frames: search.frames.clone(), ..earlier?.clone() };
            return Some(Breakage { finding, sighting: None });
        }
        if let Some(number) = trial.known.sightings.iter().position(is_same)
            && self.lessons.has_page(&trial.known.sightings[number].page)
        {
            let known = trial.known.sightings[number].clone();
            if known.details != glance.details {
                trial.doubts.push(Doubt { search: search.clone(), sighting: number });
            }
            trial.passed.push(number);
            trial.is_working = true;
            trial.saw(known, &search.frames);
            return None;
        }
        self.found_anew(search, glance, trial, test).await
    }

    async fn glance(&mut self, search: &SuiteSearch) -> Option<Glance> {
        let Some(glance) = self.probe.glance(search).await else {
            if self.probe.is_pageless(search).await {
                self.pageless.insert(search.driver.clone());
                let note = "a driver runs no scripts, as in a native app, so its searches are not watched";
                self.note(note.to_owned());
            }
            return None;
        };
        if glance.is_outside {
            self.traps.found_outside(&search.frames, &search.locator);
        }
        Some(glance)
    }

    /// At a glance, the search has found something that the memory does not have. So the page is copied.
    async fn found_anew(
        &mut self,
        search: &SuiteSearch,
        glance: Glance,
        trial: &mut Trial,
        test: &mut WatchedTest,
    ) -> Option<Breakage> {
        let now = self.probe.look(search, MOST_REMEMBERED).await?;
        self.secrets.know_page(&now.raw, false);
        let awaited = trial.awaited(search, Some(&glance.place));
        let mut breakage = None;
        if awaited.is_empty() || !now.raw.partial {
            breakage = self.compare(search, trial, &awaited, &now);
        } else if self.healing.mode == WatchMode::Watch {
            trial.doubts.push(Doubt { search: search.clone(), sighting: awaited[0] });
            trial.passed.push(awaited[0]);
        } else if let Some(whole) = self.probe.look(search, MOST_COMPARED).await {
            breakage = self.compare(search, trial, &awaited, &whole);
        }
        match &mut breakage {
            Some(breakage) => self.probe.illustrate(search, &mut breakage.finding).await,
            None => trial.is_working = true,
        }
        let page = format!("new {}", test.pages.len());
        let sighting = Sighting {
            place: glance.place,
            glance: glance.glance,
            details: glance.details,
            page: page.clone(),
            start: now.reply.start,
            elements: now.reply.given,
            calls: Vec::new(),
        };
        trial.saw(sighting, &search.frames);
        test.pages.insert(page, now.raw);
        breakage
    }

    async fn missed(
        &mut self,
        search: &SuiteSearch,
        trial: &mut Trial,
        test: &WatchedTest,
    ) -> Option<Breakage> {
        let place = match trial.place_of_miss(search) {
            Some(place) => place.to_owned(),
            None => self.probe.glance(search).await.map(|glance| glance.place).unwrap_or_default(),
        };
        trial.missed(search, place.clone());
        if self.healing.mode != WatchMode::Watch {
            self.heal_miss(search, &place, trial, &test.name).await
        } else if test.is_loose && trial.is_due() {
            // No runner will tell of a failure, so this is the only time to look.
            self.diagnose_miss(trial).await
        } else {
            None
        }
    }
}
