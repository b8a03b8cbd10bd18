use std::sync::mpsc;
use std::time::Instant;

use super::system::control_group_limit;
use super::{Budget, Halt, checkpoint, reserve};
use crate::automaton::{Network, Symbol, explore, threads};

const MB: usize = 1 << 20;

/// A chain of this many arcs, which takes 17 bytes for each.
fn chain(length: usize) -> Network {
    let symbol = Symbol::marker(0);
    explore(&[], 0, |&position, out| {
        if position < length {
            out.arc(symbol, symbol, position + 1);
        }
        position == length
    })
}

fn spin() {
    loop {
        checkpoint();
    }
}

#[test]
fn an_interrupt_stops_one_budget_and_its_workers() {
    let (one, other) = (Budget::new(), Budget::new());
    one.set_threads(2);
    one.interrupt();
    let stopped = one.guard(|| threads::join(spin, spin));
    assert_eq!(stopped, Err(Halt::Interrupted));
    let nested = one.guard(|| other.guard(|| chain(5000).arc_count()));
    assert_eq!(nested, Ok(Ok(5000)));
    assert!(one.clear_interrupt() && !other.clear_interrupt());
    assert_eq!(one.guard(|| chain(5000).arc_count()), Ok(5000));
}

#[test]
fn a_deadline_stops_the_work() {
    let budget = Budget::new();
    budget.set_deadline(Some(Instant::now()));
    assert_eq!(budget.guard(spin), Err(Halt::TimedOut));
    budget.set_deadline(None);
    assert!(budget.guard(|| chain(5000)).is_ok());
}

#[test]
fn networks_count_against_their_own_budget_while_they_live() {
    let (one, other) = (Budget::new(), Budget::new());
    let network = one.guard(|| chain(100_000)).unwrap();
    for budget in [&one, &other] {
        budget.set_max_memory(2 * MB);
    }
    let full = Err(Halt::Memory { limit: 2 * MB });
    assert_eq!(one.guard(|| reserve(MB)), full);
    assert_eq!(other.guard(|| reserve(MB)), Ok(()));
    drop(network);
    assert_eq!(one.guard(|| reserve(MB)), Ok(()));
}

#[cfg(target_os = "linux")]
#[test]
fn working_memory_counts_against_the_budget_that_takes_it() {
    let (modest, greedy) = (Budget::new(), Budget::new());
    modest.set_max_memory(8 * MB);
    greedy.set_max_memory(48 * MB);
    let (done, finished) = mpsc::channel();
    let outcome = modest.guard(|| {
        reserve(MB);
        std::thread::spawn(move || {
            let mut hoard = Vec::new();
            let outcome = greedy.guard(|| {
                for _ in 0..2000 {
                    reserve(MB);
                    hoard.push(vec![1u8; MB]);
                }
            });
            done.send((outcome, hoard))
        });
        let (outcome, _hoard) = finished.recv().unwrap();
        reserve(MB);
        outcome
    });
    assert_eq!(outcome, Ok(Err(Halt::Memory { limit: 48 * MB })));
}

#[test]
fn the_lowest_limit_of_a_control_group_and_its_parents_holds() {
    let mount = tempfile::tempdir().unwrap();
    for (file, text) in [
        ("slurm/memory.max", "9000\n"),
        ("slurm/job/memory.max", "4000\n"),
        ("slurm/job/step/memory.max", "max\n"),
        ("memory/memory.limit_in_bytes", "7000\n"),
    ] {
        let path = mount.path().join(file);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let limit = |groups| control_group_limit(groups, mount.path());
    assert_eq!(limit("0::/slurm/job/step\n"), Some(4000));
    // Inside a container, the process's own group is mounted as the root.
    assert_eq!(limit("5:cpu:/x\n4:memory:/docker/1\n0::/\n"), Some(7000));
    assert_eq!(limit("0::/elsewhere\n"), None);
}
