//! Times REFINE against recomputing the observer, while a large plant loses one state after another.
//!
//! `cargo run --release --example refining` prints the table of docs/benchmarks.md.

use std::collections::BTreeSet;
use std::error::Error;
use std::time::{Duration, Instant};

use fastrand::Rng;
use subobserver::opacity::{Observer, Pairs, Problem};
use subobserver::{Automaton, Builder, Limits, StateId};

const CHANGES: usize = 50;
/// The adversary misses the events that start with this.
const HIDDEN: &str = "hidden";

/// Deterministic transitions between numbered states. State 0 is initial.
type Moves = Vec<(usize, String, usize)>;

fn main() -> Result<(), Box<dyn Error>> {
    println!("| plant | estimates | first `Pairs` | recomputing | refining | estimates redone | factor |");
    println!("|---|---|---|---|---|---|---|");
    compare("sparse 100000", &sparse(100_000))?;
    compare("floor 100", &floor(100))?;
    compare("shift 16", &shift(16))
}

fn compare(name: &str, moves: &Moves) -> Result<(), Box<dyn Error>> {
    let (whole, limits) = (plant(moves, &[]), Limits::default());
    let mut lost: Vec<StateId> = whole.states().skip(1).collect();
    Rng::with_seed(0).shuffle(&mut lost);
    lost.truncate(CHANGES.min(lost.len() / 4));
    let estimates = Observer::new(&Problem::new(&whole), &limits)?.size().states;

    let ([mut setup, mut refining, mut recomputing], mut redone) = ([Duration::ZERO; 3], 0);
    let mut pairs = timed(&mut setup, || Pairs::new(&Problem::new(&whole), &limits))?;
    for count in 1..=lost.len() {
        redone += timed(&mut refining, || pairs.remove_state(lost[count - 1]));
        let rest = plant(moves, &lost[..count]);
        let problem = Problem::new(&rest);
        let observer = timed(&mut recomputing, || Observer::new(&problem, &limits))?;
        if count == lost.len() {
            let recomputed = observer.automaton(&limits)?.states().map(|state| observer.estimate(state));
            let refined: BTreeSet<_> = pairs.all().into_iter().map(|pair| pairs.estimate(pair)).collect();
            assert!(refined == recomputed.collect(), "{name}: the two ways give different estimates");
        }
    }
    let (changes, factor) = (lost.len() as u32, recomputing.div_duration_f64(refining));
    let decimals = if factor < 1.0 { 3 } else { 0 };
    println!(
        "| {name} | {estimates} | {setup:.1?} | {:.1?} | {:.1?} | {} | {factor:.decimals$}× |",
        recomputing / changes,
        refining / changes,
        redone / lost.len()
    );
    Ok(())
}

fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    *total += start.elapsed();
    result
}

/// The plant in which nothing leads into the states that are `lost`.
fn plant(moves: &Moves, lost: &[StateId]) -> Automaton {
    let mut builder = Builder::new();
    let last = moves.iter().map(|&(source, _, target)| source.max(target)).max().unwrap_or(0);
    let states: Vec<StateId> = (0..=last).map(|state| builder.state(&state.to_string())).collect();
    builder.set_initial(states[0], true);
    for (source, name, target) in moves.iter().filter(|&&(_, _, target)| !lost.contains(&states[target])) {
        let event = builder.event(name);
        builder.set_observable(event, !name.starts_with(HIDDEN));
        builder.transition(states[*source], Some(event), states[*target]);
    }
    builder.build()
}

/// A random plant with small estimates.
fn sparse(states: usize) -> Moves {
    let (mut rng, mut moves, mut events) = (Rng::with_seed(1), Moves::new(), Vec::from_iter(0..24));
    for state in 0..states {
        rng.shuffle(&mut events);
        let targets = [(state + 1) % states, rng.usize(..states), rng.usize(..states)];
        moves.extend(events.iter().zip(targets).map(|(event, target)| (state, format!("e{event}"), target)));
        moves.extend((rng.f32() < 0.3).then(|| (state, HIDDEN.into(), rng.usize(..states))));
    }
    moves
}

/// A square of rooms, in halls of 4 by 4. The adversary sees in which direction each door is passed, and whether it
/// leads to another hall. Some rooms have a hidden way to a neighbour in their hall.
fn floor(side: usize) -> Moves {
    let (mut rng, mut moves) = (Rng::with_seed(2), Moves::new());
    let hall = |room: usize| (room / side / 4, room % side / 4);
    for room in 0..side * side {
        for (way, down, right) in
            [("north", side - 1, 0), ("south", 1, 0), ("west", 0, side - 1), ("east", 0, 1)]
        {
            let next = (room / side + down) % side * side + (room + right) % side;
            let stays = hall(next) == hall(room);
            moves.push((room, if stays { way.into() } else { format!("out {way}") }, next));
            moves.extend((stays && rng.f32() < 0.04).then(|| (room, format!("{HIDDEN} {way}"), next)));
        }
    }
    moves
}

/// The adversary must remember the last `length` events, so each state is in half of all estimates or more.
fn shift(length: usize) -> Moves {
    let mut moves = vec![(0, "a".into(), 0), (0, "b".into(), 0), (0, HIDDEN.into(), 1), (1, "a".into(), 2)];
    moves.extend((2..=length).flat_map(|state| ["a", "b"].map(|event| (state, event.into(), state + 1))));
    moves
}
