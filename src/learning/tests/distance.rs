//! Distances and differences against their definitions.

use fastrand::Rng;

use crate::automaton::tests::for_seeds;
use crate::learning::align::{Aligner, run_distance};
use crate::learning::alphabet::{Sound, Word};

/// The least sum over all ways to copy sounds, swap two, and replace runs.
fn naive_distance(form: &[Sound], goal: &[Sound]) -> usize {
    let mut least = run_distance(form.len(), goal.len());
    for (i, j) in (0..form.len()).flat_map(|i| (0..goal.len()).map(move |j| (i, j))) {
        let rest = match (&form[i..], &goal[j..]) {
            ([a, form @ ..], [x, goal @ ..]) if a == x => naive_distance(form, goal),
            ([a, b, form @ ..], [x, y, goal @ ..]) if (a, b) == (y, x) => {
                run_distance(0, 1) + naive_distance(form, goal)
            }
            _ => continue,
        };
        least = least.min(run_distance(i, j) + rest);
    }
    least
}

fn random_word(random: &mut Rng) -> Word {
    (0..random.usize(..6)).map(|_| random.u32(..3)).collect()
}

#[test]
fn the_distance_is_that_of_the_cheapest_edits() {
    for_seeds(1000, |random| {
        let (form, goal) = (random_word(random), random_word(random));
        let distance = Aligner::default().distance(&form, &goal);
        assert_eq!(distance, naive_distance(&form, &goal), "{form:?} {goal:?}");
    });
}

#[test]
fn mending_the_differences_gives_the_goal() {
    for_seeds(1000, |random| {
        let (mut form, goal) = (random_word(random), random_word(random));
        for difference in Aligner::default().differences(&form, &goal) {
            assert_ne!(form[difference.form.clone()], goal[difference.goal.clone()]);
            form.splice(difference.form, goal[difference.goal].iter().copied());
        }
        assert_eq!(form, goal);
    });
}
