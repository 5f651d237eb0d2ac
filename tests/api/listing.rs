//! Copies that are lent.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use surfsplit::{Control, Copies, ErrorKind, Host, Query};

thread_local! {
    static ALLOCATIONS: Cell<u64> = const { Cell::new(0) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call goes to the system's allocator unchanged, and the counter neither allocates nor unwinds.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller keeps the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the same contract, and `block` is from `System`.
        unsafe { System.dealloc(block, layout) }
    }
}

#[test]
fn lent_copies_are_those_of_the_iterator() {
    let host = Host::open("a-bb,bb-ccc,ccc-a,ccc-dddd,dddd-a").unwrap();
    let query = Query::new("P3".parse().unwrap());
    let control = Control::new();
    let ids = host.ids().unwrap();
    let sources: [&dyn Fn() -> Copies; 2] =
        [&|| query.copies(&host, &control).unwrap(), &|| query.sample(&host, 8, 1, &control).unwrap()];
    for source in sources {
        let owned: Vec<_> = source().map(Result::unwrap).collect();
        assert_eq!(owned.len(), 8);
        let mut lender = source();
        for copy in &owned {
            assert_eq!(lender.next_ref().unwrap(), Some(copy));
            assert!(copy.ids().eq(copy.vertices().iter().map(|&v| &ids[v as usize])));
        }
        assert!(lender.next_ref().unwrap().is_none() && lender.next_ref().unwrap().is_none());
    }
}

#[test]
fn lending_allocates_nothing_for_a_row() {
    let host = Host::open("grid100x100").unwrap();
    let mut squares = Query::new("C4".parse().unwrap()).copies(&host, &Control::new()).unwrap();
    let before = ALLOCATIONS.get();
    let mut rows = 0;
    while squares.next_ref().unwrap().is_some() {
        rows += 1;
    }
    let allocations = ALLOCATIONS.get() - before;
    assert_eq!(rows, 99 * 99);
    assert!(allocations < 100, "{allocations}");
}

#[test]
fn nothing_is_lent_after_an_error() {
    let control = Control::new();
    let mut copies = Query::new("3K2".parse().unwrap()).copies(&Host::open("grid30x30").unwrap(), &control).unwrap();
    control.cancel();
    let error = std::iter::repeat_with(|| copies.next_ref().map(|copy| assert!(copy.is_some()))).find_map(Result::err);
    assert_eq!(error.unwrap().kind(), ErrorKind::Cancelled);
    assert!(copies.next_ref().unwrap().is_none());
}
