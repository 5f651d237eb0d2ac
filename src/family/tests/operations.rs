use std::collections::BTreeMap;
use std::path::Path;

use super::*;
use crate::engine::testing::seeded;
use crate::support::ErrorKind;

/// Families of one host, among them an empty one.
fn assorted(host: &Host) -> Vec<Family> {
    let control = &Control::new();
    let families = [
        Family::of_class(host, GraphClass::Cactus, control),
        Family::subdivisions_of(host, &pattern("C3"), control),
        Family::copies_of(host, &pattern("P4"), control),
        Family::forbidding(host, &[pattern("K1,3")], control),
        Family::copies_of(host, &pattern("K7"), control),
    ];
    families.into_iter().map(Result::unwrap).collect()
}

#[test]
fn folds_match_the_listing() {
    let control = &Control::new();
    for seed in 0..20 {
        let random = &mut seeded(seed);
        let edges = random_edges(random, 7, 1, 11);
        let weights: Vec<f64> = edges.iter().map(|_| f64::from(random.random_range(-8..20)) / 4.0).collect();
        let weight_of = |member: &[usize]| member.iter().map(|&edge| weights[edge]).sum::<f64>();
        for family in assorted(&host(&edges)) {
            let all = masks(&family);
            let mut sizes = vec![BigUint::ZERO; family.members().map(|member| member.len() + 1).max().unwrap_or(0)];
            all.iter().for_each(|set| sizes[set.count_ones() as usize] += 1u8);
            assert_eq!(family.counts_by_size(control).unwrap(), sizes);
            let largest = family.largest(control).unwrap();
            let heaviest = family.heaviest(&weights, control).unwrap();
            assert!(largest.iter().chain(&heaviest).all(|member| all.contains(&mask(member))));
            assert_eq!(largest.map(|member| member.len()), sizes.len().checked_sub(1));
            assert_eq!(
                heaviest.map(|best| weight_of(&best)),
                family.members().map(|any| weight_of(&any)).reduce(f64::max)
            );
            for set in 0..1u32 << edges.len() {
                let member: Vec<usize> = (0..edges.len()).filter(|edge| set >> edge & 1 == 1).collect();
                assert_eq!(family.contains(&member), all.contains(&set));
            }
        }
    }
}

#[test]
fn counts_by_size_carry_across_words() {
    let sizes = class("P301", GraphClass::Cactus).counts_by_size(&Control::new()).unwrap();
    let next = |before: &BigUint, k: u32| before * (300 - k) / (k + 1);
    assert_eq!((sizes.len(), &sizes[0]), (301, &1u8.into()));
    assert!((0..).zip(sizes.windows(2)).all(|(k, pair)| next(&pair[0], k) == pair[1]));
}

#[test]
fn set_operations_match_sets_across_edge_orders() {
    let control = &Control::new();
    let folder = tempfile::tempdir().unwrap();
    for seed in 0..8 {
        let random = &mut seeded(seed);
        let mut edges = random_edges(random, 7, 6, 10);
        // Named vertices are numbered as they come, so another order of the lines gives another order of the levels.
        let mut read = |name: &str| {
            edges.shuffle(random);
            let path = folder.path().join(name);
            std::fs::write(&path, edges.iter().map(|[u, v]| format!("v{u} v{v}\n")).collect::<String>()).unwrap();
            assorted(&Host::open(path).unwrap())
        };
        let named = |family: &Family| -> BTreeSet<BTreeSet<BTreeSet<String>>> {
            let ends = |edge: usize| BTreeSet::from(family.edges()[edge].clone());
            family.members().map(|member| member.into_iter().map(ends).collect()).collect()
        };
        let (ours, theirs) = (read("a.txt"), read("b.txt"));
        for (a, b) in ours.iter().zip(theirs.iter().cycle().skip(seed as usize)).chain(ours.iter().zip(&ours[1..])) {
            let (left, right) = (named(a), named(b));
            assert!(named(&a.union(b, control).unwrap()) == &left | &right);
            assert!(named(&a.intersection(b, control).unwrap()) == &left & &right);
            assert!(named(&a.difference(b, control).unwrap()) == &left - &right);
        }
    }
    let (small, large) = (class("K4", GraphClass::Cactus), class("K5", GraphClass::Cactus));
    assert!(small.union(&large, control).is_err() && large.union(&small, control).is_err());
    let edgeless = class("K1", GraphClass::Cactus);
    assert_eq!(count(&edgeless.difference(&edgeless, control).unwrap()), BigUint::ZERO);
}

#[test]
fn samples_are_uniform_and_follow_the_seed() {
    let sample = |family: &Family, count, seed, control: &Control| -> Vec<Vec<usize>> {
        family.samples(count, seed, control).unwrap().map(Result::unwrap).collect()
    };
    let family = class("K4", GraphClass::Cactus);
    let control = &Control::new();
    let mut hits = BTreeMap::new();
    sample(&family, 57_000, 1, control).iter().for_each(|member| *hits.entry(mask(member)).or_insert(0.0) += 1.0);
    assert!(hits.keys().eq(&masks(&family)));
    // With 56 degrees of freedom, chance exceeds 110 once in 45,000 seeds.
    assert!(hits.values().map(|hits| (hits - 1000.0f64).powi(2) / 1000.0).sum::<f64>() < 110.0);

    let strip = class("king3x40", GraphClass::Cactus);
    let samples = sample(&strip, 20, 7, control);
    assert!(samples.iter().all(|member| strip.contains(member)));
    assert_eq!(sample(&strip, 5, 7, &Control::new().memory(3 * strip.diagram.bytes())), samples[..5]);
    assert_ne!(sample(&strip, 5, 8, control), samples[..5]);
    assert!(sample(&family.difference(&family, control).unwrap(), u64::MAX, 0, control).is_empty());
}

#[test]
fn saved_families_come_back_and_damage_is_found() {
    let control = &Control::new();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved.ssdd");
    for family in assorted(&Host::open("K1").unwrap()).into_iter().chain(assorted(&Host::open("K4").unwrap())).rev() {
        family.save(&path, control).unwrap();
        let loaded = Family::load(&path, control).unwrap();
        assert!(loaded.ground == family.ground && loaded.diagram == family.diagram);
    }
    class("C3", GraphClass::Cactus).save(&path, control).unwrap();
    let bytes = std::fs::read(&path).unwrap();
    for at in 0..bytes.len() {
        let mut flipped = bytes.clone();
        flipped[at] ^= 1 << (at % 8);
        for damaged in [&flipped[..], &bytes[..at], &[&bytes[..], &bytes[at..]].concat()] {
            std::fs::write(&path, damaged).unwrap();
            assert_eq!(Family::load(&path, control).unwrap_err().kind(), ErrorKind::Input);
        }
    }
}

#[test]
fn version_1_stays_readable() {
    // The cacti of K4 on a, b, c and d, whose edges weigh 1 to 6.
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/v1.ssdd");
    let family = Family::load(path, &Control::new()).unwrap();
    assert_eq!(
        family.edges().iter().map(|ends| ends.concat()).collect::<Vec<_>>(),
        ["ab", "ac", "ad", "bc", "bd", "cd"]
    );
    assert_eq!(family.weights(), Some(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0][..]));
    assert_eq!(masks(&family), masks(&class("K4", GraphClass::Cactus)));
}
