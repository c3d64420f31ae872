//! Operations on the shape of terms: derivatives, substitution, common subterms, domains and certified numbers.

mod cse;
mod diff;
mod domain;
mod enclose;
mod evaluate;
mod monomial;
mod numeric;
mod subs;
mod table;

pub use cse::{Shared, cse};
pub use diff::diff;
pub use domain::{domain, guarded};
pub use enclose::{Enclosure, enclose, sign};
pub use evaluate::{evaluate_f64, evaluate_rational};
pub use numeric::numeric;
pub use subs::subs;
