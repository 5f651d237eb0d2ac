//! The library as another crate sees it.

mod listing;
mod messages;
mod structure;
mod writing;

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use surfsplit::{Control, Error, Occurrence, Output, VertexLists};

// Callers rely on these traits, and a private field can take them away.
const _: () = {
    const fn is_shareable<T: Clone + Debug + Send + Sync + Unpin>() {}
    const fn is_unwind_safe_too<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    is_shareable::<Control>();
    is_unwind_safe_too::<Error>();
    is_unwind_safe_too::<Occurrence>();
    is_unwind_safe_too::<Output>();
    is_unwind_safe_too::<VertexLists>();
};
