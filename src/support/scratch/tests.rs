use std::fs;
use std::path::Path;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::support::{Control, ErrorKind};

fn names(folder: &Path) -> Vec<String> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

#[test]
fn buckets_group_as_a_stable_sort_does_at_any_size() {
    let control = Control::new();
    for seed in 0..40 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let keys = [1, 2, 7, 64, 1000][seed as usize % 5];
        let hub = random.random_range(0..keys);
        let mut key = || if random.random_bool(0.3) { hub } else { random.random_range(0..keys) };
        let pairs: Vec<(u32, u64)> = (0..seed * 40).map(|item| (key(), item)).collect();
        let mut buckets = Buckets::new(keys, [0, 300, 5000, 1 << 30][seed as usize % 4], &control);
        pairs.iter().for_each(|&(key, item)| buckets.push(key, item).unwrap());
        let mut found = Vec::new();
        let visit = |key, items: &mut [u64]| {
            found.push((key, items.to_vec()));
            Ok(())
        };
        buckets.drain("sorting", visit).unwrap();
        let items_of = |key| pairs.iter().filter(|pair| pair.0 == key).map(|pair| pair.1).collect();
        assert_eq!(found, (0..keys).map(|key| (key, items_of(key))).collect::<Vec<_>>(), "seed {seed}");
    }
    Buckets::<u32>::new(0, 100, &control).drain("sorting", |_, _| panic!("there is no key")).unwrap();
}

#[test]
fn a_spool_and_its_clone_read_alike_wherever_their_items_are() {
    let control = Control::new();
    let mut spool = Spool::default();
    spool.extend([1u64, 2, 3]);
    spool.spill_over(24, &control).unwrap();
    assert!(!spool.clone().finish(&control).unwrap().is_mapped());
    spool.spill_over(23, &control).unwrap();
    spool.push(4);
    assert_eq!((spool.get(1..3), spool.get(3..4), spool.held_bytes()), (&[2, 3][..], &[4][..], 8));
    let mut clone = spool.clone();
    clone.push(6);
    spool.push(5);
    let [one, other] = [spool, clone].map(|spool| spool.finish(&control).unwrap());
    assert!(one.is_mapped());
    assert_eq!((&one[..], &other[..]), (&[1, 2, 3, 4, 5][..], &[1, 2, 3, 4, 6][..]));
}

#[test]
fn scratch_has_no_name_and_clears_what_a_kill_left() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(".surfsplit-a1b2c3.scratch"), "").unwrap();
    fs::write(folder.path().join("mine.scratch"), "").unwrap();
    let control = Control::new().scratch(folder.path());
    let mut buffer = Buffer::<u32>::zeroed(300_000, 0, &control).unwrap();
    buffer[299_999] = 7;
    let _on_other_file_systems = file::create_and_remove(folder.path()).unwrap();
    assert_eq!(names(folder.path()), ["mine.scratch"]);
    assert_eq!(buffer.finish().unwrap().iter().sum::<u32>(), 7);
}

#[test]
fn a_folder_that_cannot_hold_scratch_is_named() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let error = ScratchFile::create(&Control::new().scratch(file.path())).unwrap_err().with_flags();
    assert!(error.contains(file.path().to_str().unwrap()) && error.contains("--scratch"), "{error}");
    if cfg!(unix) {
        let error = afford_scratch("packing", 1 << 60, &Control::new()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(error.to_string().contains("packing needs about 1099511627776 MiB of disk space"), "{error}");
    }
}

#[test]
fn without_scratch_the_work_goes_on_while_it_fits() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let control = &Control::new().scratch(file.path()).memory(8000);
    for (items, fits) in [(200, true), (2000, false)] {
        let mut spool = Spool::default();
        let spooled = (0..items).try_for_each(|item: u32| spool.extend_within(&[item], 0, control));
        let mut buckets = Buckets::new(10, 0, control);
        let filed = (0..items).try_for_each(|item| buckets.push(item % 10, item));
        let buffer = Buffer::<u32>::zeroed(items as usize, 0, control);
        assert_eq!([spooled.is_ok(), filed.is_ok(), buffer.is_ok()], [fits; 3]);
        if fits {
            assert!(spool.finish(control).unwrap().iter().copied().eq(0..items));
            let check = |key, own: &mut [u32]| {
                assert!(own.iter().copied().eq((key..items).step_by(10)));
                Ok(())
            };
            buckets.drain("sorting", check).unwrap();
        }
    }
}
