//! The models and workspaces of IDES.

mod data;
mod drawing;
mod ids;
mod naming;
mod read;
pub mod workspace;
mod write;

pub(super) use read::read;
pub(super) use write::write;

/// All XML but DESUMA's comes here, so that what only resembles a model is refused by its name.
pub(super) fn recognize(text: &str) -> bool {
    super::xml::root_name(text).is_some() && !super::desuma::xml::recognize(text)
}
