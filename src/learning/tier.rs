//! Finds tiers on which a change is local: sets of sounds such that the nearest one tells whether
//! the change applies. As in D2L (Belth 2024), a sound leaves the tier if it gets between triggers
//! and their targets; here sounds move one at a time, and need not form a natural class.

use super::alphabet::{Alphabet, EDGE, FIRST, Sound};
use super::change::Side;
use super::class::Class;
use super::cost::{self, BIT, Cost};
use super::environment::Stakes;
use super::sites::{Site, Sites};
use crate::automaton::limits;

/// So many helpful sites, and so many harmful ones, stand for all.
const MOST_SITES: usize = 300;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Transparent,
    Trigger,
    Blocker,
}

/// The numbers of helpful and of harmful sites.
type Counts = [f64; 2];

struct Row {
    /// Each sound on one side of the site once, the nearest first, and then the edge.
    sounds: Vec<Sound>,
    counts: Counts,
}

pub struct TierSearch<'a> {
    alphabet: &'a Alphabet<'a>,
    rows: Vec<Row>,
    totals: Counts,
    /// Counts as [`Scratch::work`](super::cascade::Scratch::work) does.
    pub work: usize,
}

impl<'a> TierSearch<'a> {
    pub fn new(sites: &Sites, side: Side, stakes: Stakes, alphabet: &'a Alphabet) -> Self {
        // Where the change never helps with this target, or with this neighbour on the other side,
        // harm is for those to avoid and not for the tier.
        let keys = |site: &Site| {
            let neighbour = sites.outward(site, side.opposite()).next();
            [sites.target(site).first(), neighbour].map(|sound| *sound.unwrap_or(&EDGE) as usize)
        };
        let mut is_known = vec![[false; 2]; alphabet.size()];
        for [target, neighbour] in sites.positive.iter().map(keys) {
            (is_known[target][0], is_known[neighbour][1]) = (true, true);
        }
        let is_harmful = |site: &&Site| {
            let [target, neighbour] = keys(site);
            stakes.saved(site) < 0 && is_known[target][0] && is_known[neighbour][1]
        };
        let harmful = sites.negative.iter().filter(is_harmful);
        let kinds: [Vec<&Site>; 2] = [sites.positive.iter().collect(), harmful.collect()];
        let mut rows = Vec::new();
        let weigh = |sites: &[&Site]| sites.iter().map(|site| f64::from(site.weight)).sum::<f64>();
        for (kind, all) in kinds.iter().enumerate() {
            let sample = &all[..all.len().min(MOST_SITES)];
            let scale = weigh(all) / weigh(sample);
            for site in sample {
                let mut counts = [0.0; 2];
                counts[kind] = f64::from(site.weight) * scale;
                let mut sounds = Vec::new();
                for sound in sites.outward(site, side).chain([&EDGE]) {
                    if !sounds.contains(sound) {
                        sounds.push(*sound);
                    }
                }
                rows.push(Row { sounds, counts });
            }
        }
        TierSearch {
            alphabet,
            work: 20 * rows.len(),
            rows,
            totals: kinds.map(|all| weigh(&all)),
        }
    }

    /// The tiers that tell more about where the change applies than the adjacent sound does, the
    /// best first.
    pub fn tiers(&mut self) -> Vec<Class> {
        let alphabet = self.alphabet;
        let local = self.information(self.inside(&self.roles_on(|_| true)));
        let vowels = Class::vowels(alphabet);
        let mut starts = vec![self.roles_on(|sound| vowels.has(sound))];
        let mut found = vec![(self.information(self.inside(&starts[0])), vowels)];
        let on_features = (alphabet.natural_classes.iter())
            .map(|class| self.roles_on(|sound| class.members[sound as usize]));
        starts.extend(on_features.max_by_key(|roles| self.score(self.inside(roles), 0)));
        self.work += 10 * self.rows.len() * alphabet.natural_classes.len();
        for edge in [Role::Blocker, Role::Trigger] {
            let mut roles = vec![Role::Transparent; alphabet.size()];
            roles[EDGE as usize] = edge;
            starts.push(roles);
        }
        for mut roles in starts {
            let gains = self.climb(&mut roles);
            let tier = Class::best(&gains, 0, alphabet);
            found.extend(tier.map(|tier| {
                let inside = self.inside(&self.roles_on(|sound| tier.has(sound)));
                (self.information(inside), tier)
            }));
        }
        found.retain(|(information, tier)| cost::from_bits(information - local) > tier.cost / 2);
        found.sort_by_key(|(information, tier)| tier.cost - cost::from_bits(*information));
        found.dedup_by(|one, other| one.1.members == other.1.members);
        found.into_iter().map(|(_, tier)| tier).collect()
    }

    /// The roles on a given tier: a trigger is a sound next to which the change helps more often
    /// than it does on the whole.
    fn roles_on(&self, is_on_tier: impl Fn(Sound) -> bool) -> Vec<Role> {
        let stops = |sound: Sound| sound == EDGE || is_on_tier(sound);
        let mut counts = vec![[0.0; 2]; self.alphabet.size()];
        for row in &self.rows {
            let nearest = row.sounds.iter().find(|&&sound| stops(sound));
            add(&mut counts[*nearest.unwrap_or(&EDGE) as usize], row, 1.0);
        }
        let role = |(sound, counts): (Sound, Counts)| match stops(sound) {
            false => Role::Transparent,
            true if self.favours_help(counts) => Role::Trigger,
            true => Role::Blocker,
        };
        (0..).zip(counts).map(role).collect()
    }

    fn favours_help(&self, [helped, harmed]: Counts) -> bool {
        helped * self.totals[1] > harmed * self.totals[0]
    }

    fn information(&self, inside: Counts) -> f64 {
        match self.favours_help(inside) {
            true => cost::information(inside, self.totals),
            false => 0.0,
        }
    }

    fn score(&self, inside: Counts, tier_length: Cost) -> Cost {
        cost::from_bits(self.information(inside)) - tier_length
    }

    /// The sites whose nearest sound on the tier is a trigger.
    fn inside(&self, roles: &[Role]) -> Counts {
        let mut inside = [0.0; 2];
        for row in &self.rows {
            if outcome(&row.sounds, roles).1 {
                add(&mut inside, row, 1.0);
            }
        }
        inside
    }

    /// Changes one role at a time while that pays. Returns what each sound gains by being on the
    /// tier, with the others as they then are.
    fn climb(&mut self, roles: &mut [Role]) -> Vec<(Sound, Cost)> {
        const ROLES: [Role; 3] = [Role::Transparent, Role::Trigger, Role::Blocker];
        // Less than a symbol costs, since the sounds may turn out to be a natural class.
        let length = |role: Role| Cost::from(role != Role::Transparent) * 2 * BIT;
        loop {
            limits::checkpoint();
            self.work += 10 * self.rows.len() + 50 * roles.len();
            // For each sound and role, what would be inside if the sound had that role.
            let mut inside = vec![[self.inside(roles); 3]; roles.len()];
            for row in &self.rows {
                let (stop, is_triggered) = outcome(&row.sounds, roles);
                let sign = if is_triggered { -1.0 } else { 1.0 };
                let other = if is_triggered {
                    Role::Blocker
                } else {
                    Role::Trigger
                };
                for &sound in &row.sounds[..=stop] {
                    add(&mut inside[sound as usize][other as usize], row, sign);
                }
                let beyond = &row.sounds[stop + 1..];
                if !beyond.is_empty() && outcome(beyond, roles).1 != is_triggered {
                    let counts = &mut inside[row.sounds[stop] as usize];
                    add(&mut counts[Role::Transparent as usize], row, sign);
                }
            }
            let now = self.score(inside[EDGE as usize][roles[EDGE as usize] as usize], 0);
            // A sound that no site reaches makes no difference.
            let is_reached = |&sound: &usize| inside[sound][1] != inside[sound][2];
            let sounds = (0..roles.len()).filter(is_reached);
            let rise = |sound: usize, role: Role| {
                self.score(
                    inside[sound][role as usize],
                    length(role) - length(roles[sound]),
                ) - now
            };
            let best = (sounds.flat_map(|sound| ROLES.map(|role| (sound, role))))
                .filter(|&(sound, role)| match sound as Sound {
                    _ if role == roles[sound] => false,
                    EDGE => role != Role::Transparent,
                    sound => sound >= FIRST,
                })
                .map(|(sound, role)| (rise(sound, role), sound, role))
                .max_by_key(|&(rise, ..)| rise);
            match best {
                // Smaller rises take many steps, and only fit the sample's accidents.
                Some((rise, sound, role)) if rise > BIT => roles[sound] = role,
                _ => {
                    let gain = |sound: Sound| {
                        let [off, trigger, blocker] =
                            inside[sound as usize].map(|c| self.score(c, 0));
                        (sound, trigger.max(blocker) - off)
                    };
                    let gains = self.alphabet.sounds().map(gain);
                    return gains.filter(|&(_, gain)| gain != 0).collect();
                }
            }
        }
    }
}

fn add(counts: &mut Counts, row: &Row, sign: f64) {
    counts[0] += sign * row.counts[0];
    counts[1] += sign * row.counts[1];
}

/// The place of the first sound that is not transparent, and whether it is a trigger.
fn outcome(sounds: &[Sound], roles: &[Role]) -> (usize, bool) {
    let stops = |&sound: &Sound| roles[sound as usize] != Role::Transparent;
    let stop = sounds.iter().position(stops).unwrap_or(sounds.len() - 1);
    (stop, roles[sounds[stop] as usize] == Role::Trigger)
}
