//! Operations on the shape of terms: derivatives, substitution, common subterms, domains and certified numbers.

mod cse;
mod diff;
mod domain;
mod enclose;
mod monomial;
mod numeric;
mod subs;
mod table;

pub use cse::{Shared, cse};
pub use diff::diff;
pub use domain::domain;
pub use enclose::{Enclosure, enclose, sign};
pub use numeric::numeric;
pub use subs::subs;
