//! Each stage must reject spoilt guards by itself.

use std::sync::Arc;

use super::*;
use crate::opacity::check::fault;
use crate::opacity::symbolic::{Guards, Listing, synthesize};
use crate::terms::Statement;
use crate::{Context, Limits, Terms};

/// In the words of a problem file, with paths within `samples`.
const PROBLEMS: [&str; 9] = [
    r#"plant = ["patrol.dot"]"#,
    r#"plant = ["cases/three-visits.fsm"]"#,
    "plant = ['house/plant'] \n secret-when = 'Owner.away' \n spec = ['house/Night.dot']",
    "plant = ['house/plant'] \n secret = [] \n forbid-when = 'Heating.low and Alarm.armed'",
    "plant = ['control/dead-end.dot'] \n secret = ['secret'] \n nonblocking = true",
    "plant = ['notions/errand.dot'] \n notion = 'k-step' \n k = 2",
    "plant = ['notions/errand.dot'] \n notion = 'strong-k-step' \n k = 1 \n secret = ['clinic', 'park']",
    "plant = ['notions/errand.dot'] \n notion = 'strong-infinite-step'",
    "plant = ['notions/errand.dot'] \n notion = 'language' \n secret-language = 'notions/ever-ill.dot'",
];

fn solved(terms: &str, meter: &Meter) -> (Arc<Problem>, Guards) {
    let samples = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/");
    let (mut terms, context) =
        (toml::from_str::<Terms<String>>(terms).unwrap(), Context::new(|_: &crate::Warning| {}));
    let paths = terms.plant.iter_mut().chain(&mut terms.spec).chain(&mut terms.secret_language);
    paths.for_each(|path| path.insert_str(0, samples));
    let mut file = tempfile::NamedTempFile::new().unwrap();
    std::io::Write::write_all(&mut file, toml::to_string(&terms).unwrap().as_bytes()).unwrap();
    let terms = Terms { problem: Some(file.path().into()), ..Terms::default() };
    let problem = Statement::merge(&terms, &context).unwrap().pose(&context).unwrap().problem;
    let guards = synthesize(&problem, Listing::Estimates, meter).unwrap().unwrap().guards(meter).unwrap();
    (problem, guards)
}

/// With one answer of one condition turned into "always" or "never", or with all of them "always".
fn spoilt(guards: &Guards) -> Vec<Guards> {
    let mut all = vec![Guards::of_automata([].into_iter())];
    for (row, branch) in guards.conditions.iter().enumerate() {
        for (state, &child) in branch.children.iter().enumerate() {
            for answer in [0, 1].into_iter().filter(|&answer| answer != child) {
                all.push_mut(guards.clone()).conditions[row].children[state] = answer;
            }
        }
    }
    all
}

#[test]
fn the_stages_agree_on_spoilt_guards() {
    let (meter, mut rejected, mut replayed) = (&Meter::new(&Limits::default()), Vec::new(), Vec::new());
    for terms in PROBLEMS {
        let (problem, guards) = solved(terms, meter);
        for (number, guards) in [guards.clone()].into_iter().chain(spoilt(&guards)).enumerate() {
            let policies = &[Policy::Guards(Arc::new(guards))];
            // Guards that refuse the initial state are not even read.
            let Ok(verdict) = recheck(&problem, policies, meter) else { continue };
            let simulator = Simulator::new(&problem, policies);
            let faults = listing::find_faults(&simulator, meter).unwrap().unwrap();
            assert_eq!(verdict.first_fault(), faults.first().copied(), "{terms}: {number}");
            assert_eq!(check(&problem, policies, false, meter).unwrap(), faults.first().copied());
            assert!(number > 0 || faults.is_empty());

            let finder = |secret, meter: &Meter| CoverFinder::new(&problem, policies, secret, meter);
            let found = replay::find_fault(&simulator, finder, meter).unwrap();
            assert!(found.is_none_or(|found| faults.contains(&found)), "{terms}: {number}: {found:?}");
            assert!(number != 1 || found.is_some() || faults == [fault::BLOCKS], "{terms}");
            rejected.extend(faults.first().copied().filter(|&first| first != fault::BLOCKS));
            replayed.extend(found);
        }
    }
    for kind in [fault::LEAKS, fault::UNCONTROLLABLE, fault::VIOLATES, fault::FORBIDDEN] {
        assert!(replayed.contains(&kind), "{kind}");
    }
    assert!(10 * replayed.len() > 9 * rejected.len(), "{} of {}", replayed.len(), rejected.len());
}

#[test]
fn a_cover_that_the_verifier_invents_is_not_believed() {
    let meter = &Meter::new(&Limits::default());
    let (problem, guards) = solved(PROBLEMS[0], meter);
    let blind_to_secret = Problem {
        adversaries: solved("plant = ['patrol.dot'] \n secret = []", meter).0.adversaries.clone(),
        ..Problem::clone(&problem)
    };
    // As if a fault in the conditions took every state for public.
    let free = &[Policy::Guards(Arc::new(Guards::of_automata([].into_iter())))];
    let finder = |secret, meter: &Meter| CoverFinder::new(&blind_to_secret, free, secret, meter);
    assert_eq!(replay::find_fault(&Simulator::new(&problem, free), finder, meter), Ok(Some(fault::LEAKS)));

    // As if a fault in the relations let the plant do what the guards disable.
    let mut fooled = 0;
    for guards in spoilt(&guards) {
        let policies = &[Policy::Guards(Arc::new(guards))];
        let Ok(verdict) = recheck(&problem, policies, meter) else { continue };
        if verdict.uncontrollable.is_none()
            && verdict.leaks.first().is_some_and(|leak| leak.lost_cover.is_some())
        {
            let finder = |secret, meter: &Meter| CoverFinder::new(&problem, &[], secret, meter);
            let found = replay::find_fault(&Simulator::new(&problem, policies), finder, meter);
            assert_eq!(found, Ok(Some(fault::LEAKS)));
            fooled += 1;
        }
    }
    assert!(fooled > 0);
}
