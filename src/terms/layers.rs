//! Merges the terms that are given directly, a problem file and its tables, so that nothing is left to inherit.
//!
//! Each term comes from the strongest layer that has it: the given terms, a `[[secrets]]` table, an
//! `[[adversaries]]` table, and last the top of the file. What is taken is struck off, so a term that
//! ends up playing no part is known, whatever the reason.

use std::mem;

use super::schema::is_unset;
use super::{Notion, Terms};
use crate::Context;
use crate::formats::WarningKind;
use crate::message::{Result, Term, Text, bail, ensure, remedy, text};

/// A layer's position in [`Layers::all`].
type LayerId = usize;

const GIVEN: LayerId = 0;
const TOP_OF_FILE: LayerId = 1;

fn misplaced_k() -> Text {
    text![Term::K, " goes only with ", Term::NOTION.set_to("k-step"), " or strong-k-step"]
}

struct Layer {
    /// Where it is, to follow "in".
    label: String,
    terms: Terms,
    unused: Terms,
    secrets: Vec<LayerId>,
    adversaries: Vec<LayerId>,
    /// Whether its K went unused only because a stronger layer has one.
    k_is_shadowed: bool,
}

struct Layers {
    all: Vec<Layer>,
}

/// Lays the `given` terms, which have no tables, over `file`. The result has the plant's terms, a table for each
/// adversary with its name and view, and in each of those a table for each secret with its notion.
pub(super) fn merge(given: &Terms, file: Option<(&Terms, &str)>, context: &Context) -> Result<Terms> {
    let mut layers = Layers { all: Vec::new() };
    let mut top = vec![layers.add(given, "what is given".into())];
    top.extend(file.map(|(terms, label)| layers.add(terms, label.into())));

    // A whole list of uncontrollable events leaves nothing of what a weaker layer says about them.
    let control = if given.uncontrollable.is_some() { &top[..1] } else { &top };
    let mut merged = Terms {
        plant: layers.first(&top, |terms| &mut terms.plant),
        model: layers.first(&top, |terms| &mut terms.model),
        initial: layers.first(&top, |terms| &mut terms.initial),
        uncontrollable: layers.first(&top, |terms| &mut terms.uncontrollable),
        also_uncontrollable: layers.first(control, |terms| &mut terms.also_uncontrollable),
        controllable: layers.first(control, |terms| &mut terms.controllable),
        private_events: layers.first(&top, |terms| &mut terms.private_events),
        supervisor_blind: layers.first(&top, |terms| &mut terms.supervisor_blind),
        spec: layers.first(&top, |terms| &mut terms.spec),
        forbid_when: layers.first(&top, |terms| &mut terms.forbid_when),
        nonblocking: layers.first(&top, |terms| &mut terms.nonblocking),
        supervisors: layers.first(&top, |terms| &mut terms.supervisors),
        ..Terms::default()
    };
    let tables: Vec<LayerId> = top.iter().flat_map(|&layer| layers.all[layer].adversaries.clone()).collect();
    let stacks =
        if tables.is_empty() { vec![top] } else { tables.iter().map(|&table| under(&top, table)).collect() };
    for (number, stack) in (1..).zip(&stacks) {
        let name =
            layers.first(stack, |terms| &mut terms.name).unwrap_or_else(|| format!("adversary {number}"));
        let adversary = layers.adversary(stack);
        let adversary =
            if stacks.len() > 1 { adversary.map_err(|error| error.within(&name)) } else { adversary }?;
        merged.adversaries.push(Terms { name: Some(name), ..adversary });
    }
    layers.account_for_unused(context)?;
    Ok(merged)
}

/// `stack` with `table` just under the given terms.
fn under(stack: &[LayerId], table: LayerId) -> Vec<LayerId> {
    [&[GIVEN, table], &stack[1..]].concat()
}

impl Layers {
    fn add(&mut self, terms: &Terms, label: String) -> LayerId {
        let id = self.all.len();
        // A layer is large, and the usual room for four would be a good part of the cost of a small problem.
        self.all.reserve_exact(1 + terms.tables().count());
        self.all.push(Layer {
            label: label.clone(),
            terms: terms.clone(),
            unused: terms.clone(),
            secrets: Vec::new(),
            adversaries: Vec::new(),
            k_is_shadowed: false,
        });
        let mut add_all = |tables: &[Terms], key: &str| -> Vec<LayerId> {
            (1..)
                .zip(tables)
                .map(|(number, table)| self.add(table, format!("{label}, [[{key}]] {number}")))
                .collect()
        };
        let tables = (add_all(&terms.secrets, "secrets"), add_all(&terms.adversaries, "adversaries"));
        (self.all[id].secrets, self.all[id].adversaries) = tables;
        id
    }

    /// The strongest layer of `stack` that passes `test`, as a stack of its own.
    fn strongest(&self, stack: &[LayerId], test: impl Fn(&Terms) -> bool) -> Vec<LayerId> {
        stack.iter().copied().filter(|&layer| test(&self.all[layer].terms)).take(1).collect()
    }

    /// Takes a term from the strongest layer of `stack` that has it.
    fn first<T: Clone + Default + PartialEq>(
        &mut self,
        stack: &[LayerId],
        term: fn(&mut Terms) -> &mut T,
    ) -> T {
        for &layer in stack {
            let Layer { terms, unused, .. } = &mut self.all[layer];
            if !is_unset(term(terms)) {
                mem::take(term(unused));
                return term(terms).clone();
            }
        }
        T::default()
    }

    fn adversary(&mut self, stack: &[LayerId]) -> Result<Terms> {
        let view = self.strongest(stack, Terms::has_view);
        let mut adversary = Terms {
            hidden: self.first(&view, |terms| &mut terms.hidden),
            adversary_sees: self.first(&view, |terms| &mut terms.adversary_sees),
            sees_as: self.first(stack, |terms| &mut terms.sees_as),
            unaware: self.first(stack, |terms| &mut terms.unaware),
            ..Terms::default()
        };
        let source = self.strongest(stack, Terms::has_any_secret);
        let tables: Vec<LayerId> = source.iter().flat_map(|&layer| self.all[layer].secrets.clone()).collect();
        if tables.is_empty() || source.iter().any(|&layer| self.all[layer].terms.has_secret()) {
            let secret = self.what_is_secret(&source);
            adversary.secrets.push(self.with_notion(secret, stack)?);
        }
        for table in tables {
            let (secret, stack) = (self.what_is_secret(&[table]), under(stack, table));
            adversary.secrets.push(self.with_notion(secret, &stack)?);
            self.add_further_secrets(&[table], &stack, &mut adversary.secrets)?;
        }
        self.add_further_secrets(stack, stack, &mut adversary.secrets)?;
        Ok(adversary)
    }

    fn what_is_secret(&mut self, source: &[LayerId]) -> Terms {
        Terms {
            secret: self.first(source, |terms| &mut terms.secret),
            secret_when: self.first(source, |terms| &mut terms.secret_when),
            secret_unmarked: self.first(source, |terms| &mut terms.secret_unmarked),
            secret_pairs: self.first(source, |terms| &mut terms.secret_pairs),
            secret_language: self.first(source, |terms| &mut terms.secret_language),
            ..Terms::default()
        }
    }

    /// Adds the `also-secret`s of `source`, under the notion of `stack`.
    fn add_further_secrets(
        &mut self,
        source: &[LayerId],
        stack: &[LayerId],
        secrets: &mut Vec<Terms>,
    ) -> Result<()> {
        let lists = self.first(source, |terms| &mut terms.also_secret).into_iter();
        let conditions = self.first(source, |terms| &mut terms.also_secret_when).into_iter();
        // Only the first secret can be none on purpose, so `''` becomes the empty list, which is warned of.
        let values = |list: String| if list.is_empty() { Vec::new() } else { vec![list] };
        let lists = lists.map(|list| Terms { secret: Some(values(list)), ..Terms::default() });
        for secret in
            lists.chain(conditions.map(|when| Terms { secret_when: vec![when], ..Terms::default() }))
        {
            secrets.push(self.with_notion(secret, stack)?);
        }
        Ok(())
    }

    /// Gives `secret` its notion, and those details in `stack` that the notion takes.
    fn with_notion(&mut self, mut secret: Terms, stack: &[LayerId]) -> Result<Terms> {
        let implied = |terms: &Terms| {
            let pairs = terms.secret_pairs.as_ref().map(|_| Notion::InitialFinal);
            pairs.or(terms.secret_language.as_ref().map(|_| Notion::Language))
        };
        // Pairs or a language outweigh a notion that is only a default for them.
        let own = implied(&secret);
        let source =
            self.strongest(stack, |terms| terms.notion.is_some() || own.is_some() && implied(terms) == own);
        let notion = self.first(&source, |terms| &mut terms.notion).or(own).unwrap_or_default();
        secret.notion = Some(notion);

        // A detail of another notion is a mistake in that layer or a stronger one, and a mere default below.
        let binding =
            &stack[..stack.iter().position(|layer| source.contains(layer)).map_or(stack.len(), |at| at + 1)];
        let layers_for = |applies: bool| if applies { stack } else { binding };
        let has_cover = |terms: &Terms| terms.public.is_some() || !terms.public_when.is_empty();
        let cover = self.strongest(layers_for(notion.takes_states()), has_cover);
        secret.public = self.first(&cover, |terms| &mut terms.public);
        secret.public_when = self.first(&cover, |terms| &mut terms.public_when);
        secret.public_pairs =
            self.first(layers_for(notion == Notion::InitialFinal), |terms| &mut terms.public_pairs);
        secret.public_language =
            self.first(layers_for(notion == Notion::Language), |terms| &mut terms.public_language);
        ensure!(
            suits(&secret, notion),
            text![
                "the secret is not given in the way of its notion",
                remedy![
                    ": initial-final takes ",
                    Term::SECRET_PAIR,
                    " and ",
                    Term::PUBLIC_PAIR,
                    ", language takes ",
                    Term::SECRET_LANGUAGE,
                    " and ",
                    Term::PUBLIC_LANGUAGE,
                    ", and the others ",
                    Term::SECRET,
                    " and ",
                    Term::PUBLIC,
                    ", or ",
                    Term::SECRET_WHEN,
                    " and ",
                    Term::PUBLIC_WHEN
                ]
            ]
        );
        if notion.takes_k() {
            secret.k = self.first(stack, |terms| &mut terms.k);
            ensure!(
                secret.k.is_some(),
                text!["this notion needs the number of steps", remedy![": add ", Term::K.taking("K")]]
            );
            stack.iter().for_each(|&layer| self.all[layer].k_is_shadowed = true);
        }
        Ok(secret)
    }

    /// Refuses or warns of each term that plays no part.
    fn account_for_unused(&self, context: &Context) -> Result<()> {
        if self.all.iter().all(|layer| is_unset(&layer.unused)) {
            return Ok(());
        }
        let given = self.all[GIVEN].terms.entries();
        for (id, Layer { label, terms, unused, k_is_shadowed, .. }) in self.all.iter().enumerate() {
            // A K that goes unused along with its notion or its secret is no mistake of its own.
            let k_is_misplaced =
                !k_is_shadowed && !terms.notion.is_some_and(Notion::takes_k) && !unused.has_secret();
            for (key, value) in unused.entries() {
                let replacement =
                    rivals(&key).into_iter().find(|rival| id != GIVEN && given.contains_key(*rival));
                let text = match (key.as_str(), replacement) {
                    ("name", _) => continue,
                    // Nobody expects a second single value to add to the first. But a term that was meant
                    // for one table reaches them all.
                    ("notion" | "k" | "unaware" | "private-events", Some(_)) if id == TOP_OF_FILE => continue,
                    (_, Some(_)) if given.get(&key) == Some(&value) => continue,
                    ("k", None) if id == GIVEN => bail!(misplaced_k()),
                    ("k", None) if k_is_misplaced => {
                        bail!(text!["{label}: no secret there has a use for `k`; ", misplaced_k()])
                    }
                    ("plant", Some(_)) => text!["the models that are given replace the `plant` of {label}"],
                    (_, Some(rival)) => text![Term::for_key(rival), " replaces the `{key}` of {label}"],
                    (_, None) => {
                        text!["`{key}` in {label} applies to no adversary or secret, so it is ignored"]
                    }
                };
                context.warning(WarningKind::Ignored, text)?;
            }
        }
        Ok(())
    }
}

/// The keys that, given directly, take the place of `key` in a file.
fn rivals(key: &str) -> Vec<&str> {
    const ALTERNATIVES: [&[&str]; 3] = [
        &["secret", "secret-when", "secret-unmarked", "secret-pairs", "secret-language"],
        &["public", "public-when"],
        &["hidden", "adversary-sees"],
    ];
    match ALTERNATIVES.into_iter().find(|keys| keys.contains(&key)) {
        Some(keys) => keys.to_vec(),
        None if key == "k" => vec![key, "notion", "secret-pairs", "secret-language"],
        None if key.ends_with("controllable") => vec![key, "uncontrollable"],
        None => vec![key],
    }
}

/// Whether what is secret and public is given only in the way that `notion` takes it.
fn suits(terms: &Terms, notion: Notion) -> bool {
    let by_lists = terms.secret.is_some() || terms.secret_unmarked.is_some() || terms.public.is_some();
    let by_pairs = terms.secret_pairs.is_some() || terms.public_pairs.is_some();
    let by_language = terms.secret_language.is_some() || terms.public_language.is_some();
    (!(by_lists || terms.has_condition()) || notion.takes_states())
        && (!by_pairs || notion == Notion::InitialFinal)
        && (!by_language || notion == Notion::Language)
}
