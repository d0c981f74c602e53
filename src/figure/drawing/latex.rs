//! Names in LaTeX: as typed, or as mathematics.

use std::fmt::Write;

/// Characters that pdfLaTeX has only in mathematics, each followed by its command.
const SYMBOLS: &str = r"α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ɛ\varepsilon ζ\zeta η\eta θ\theta
    ϑ\vartheta ι\iota κ\kappa λ\lambda μ\mu µ\mu ν\nu ξ\xi οo π\pi ϖ\varpi ρ\rho ϱ\varrho σ\sigma ς\varsigma
    τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi ω\omega Α\mathrm{A} Β\mathrm{B} Γ\Gamma Δ\Delta Ε\mathrm{E}
    Ζ\mathrm{Z} Η\mathrm{H} Θ\Theta Ι\mathrm{I} Κ\mathrm{K} Λ\Lambda Μ\mathrm{M} Ν\mathrm{N} Ξ\Xi Ο\mathrm{O}
    Π\Pi Ρ\mathrm{P} Σ\Sigma Τ\mathrm{T} Υ\Upsilon Φ\Phi Χ\mathrm{X} Ψ\Psi Ω\Omega
    …\ldots ‖\| ∥\| ∅\emptyset ∞\infty ×\times ·\cdot ±\pm −- ¬\neg ∧\wedge ∨\vee ∩\cap ∪\cup ∈\in ⊆\subseteq
    ≤\leq ≥\geq ≠\neq →\rightarrow ←\leftarrow ↑\uparrow ↓\downarrow ⊥\bot ⊤\top ⟨\langle ⟩\rangle ′{}'
    °{}^\circ ¹{}^1 ²{}^2 ³{}^3 ₀{}_0 ₁{}_1 ₂{}_2 ₃{}_3 ₄{}_4 ₅{}_5 ₆{}_6 ₇{}_7 ₈{}_8 ₉{}_9";

fn symbol(character: char) -> Option<&'static str> {
    if character.is_ascii() {
        None
    } else {
        SYMBOLS.split_whitespace().find_map(|entry| entry.strip_prefix(character))
    }
}

/// Whether pdfLaTeX sets `character` as it stands, with no package loaded.
fn is_native(character: char) -> bool {
    let latin = matches!(character, 'À'..='ž') && !"×÷ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų".contains(character);
    character.is_ascii() || latin || "‘’“”–—".contains(character)
}

/// Whether pdfLaTeX can show `character`.
pub fn has(character: char) -> bool {
    is_native(character) || symbol(character).is_some()
}

/// LaTeX that prints `text` as typed.
pub fn literal(text: &str) -> String {
    let mut out = String::new();
    for character in text.chars() {
        match character {
            '#' | '%' | '&' | '_' => out.extend(['\\', character]),
            '{' | '}' => _ = write!(out, r"$\{character}$"),
            '<' | '>' | '|' => _ = write!(out, "${character}$"),
            '\\' => out.push_str(r"$\backslash$"),
            '$' => out.push_str(r"{\char36}"),
            // Text fonts lack these, or have other signs in their places.
            '"' | '^' | '~' | '`' => _ = write!(out, r"\texttt{{\char{}}}", u32::from(character)),
            // These would join the sign before them in a ligature, or be swallowed by it.
            '-' | '\'' | ',' if out.ends_with(character) => out.extend(['{', '}', character]),
            ' ' if out.ends_with(' ') => out.push_str(r"\ "),
            _ => push_character(&mut out, character),
        }
    }
    out
}

fn push_character(out: &mut String, character: char) {
    if is_native(character) {
        out.push(character);
    } else if let Some(command) = symbol(character) {
        _ = write!(out, "${command}$");
    } else {
        // XeLaTeX and LuaLaTeX may have it. pdfLaTeX would stop, so it shows the code instead.
        _ = write!(out, r"\ifdefined\Umathcode {character}\else[U+{:04X}]\fi{{}}", u32::from(character));
    }
}

/// LaTeX that sets `name` as mathematics. A name with its own `$` signs is LaTeX already.
pub fn math(name: &str) -> String {
    if name.is_empty() || name.contains('$') {
        return name.to_owned();
    }
    let mut out = String::from("$");
    // For each open brace, whether it is a set's, which is printed, and not an argument's.
    let mut sets = Vec::new();
    let mut previous = ' ';
    for character in name.chars() {
        match character {
            _ if previous == '\\' => out.push(character),
            '{' => {
                sets.push(" ,(/".contains(previous) || previous == '{' && sets.last() == Some(&true));
                out.push_str(if sets.last() == Some(&true) { r"\{" } else { "{" });
            }
            '}' => out.push_str(if sets.pop() == Some(false) { "}" } else { r"\}" }),
            '#' | '%' | '&' => out.extend(['\\', character]),
            _ if character.is_ascii() => out.push(character),
            _ => match symbol(character) {
                Some(command) => _ = write!(out, "{{{command}}}"),
                None => _ = write!(out, r"\mbox{{{}}}", literal(&character.to_string())),
            },
        }
        previous = character;
    }
    out + "$"
}

/// Text about as wide as `name` will be once it is set as mathematics.
pub fn as_typeset(name: &str) -> String {
    let mut parts = name.split('\\');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        text.push('n');
        text.push_str(part.trim_start_matches(|letter: char| letter.is_ascii_alphabetic()));
    }
    text.replace("_{", "").replace("^{", "").replace(['_', '^', '$'], "")
}
