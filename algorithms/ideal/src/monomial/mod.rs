//! Packed monomials, the tables that find them, and polynomials sorted by an order.

mod layout;
mod leads;
mod ordered;
mod table;

pub use layout::{Layout, Monomial};
pub use leads::Leads;
pub use ordered::Ordered;
pub use table::Table;
