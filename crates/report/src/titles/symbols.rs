//! The letters that LaTeX writes as commands. The tables serve in both directions.

const COMMANDS: &str = "α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta \
    ι iota κ kappa λ lambda μ mu ν nu ξ xi π pi ρ rho σ sigma τ tau υ upsilon φ varphi ϕ phi χ chi \
    ψ psi ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Φ Phi Ψ Psi Ω Omega ℓ ell \
    ÷ div × times · cdot ± pm ≈ approx ∼ sim ≤ leq ≤ le ≥ geq ≥ ge ≠ neq ≠ ne ≪ ll ≫ gg ∝ propto \
    ∞ infty ∈ in ⊆ subseteq ∪ cup ∩ cap ∑ sum √ surd → to → rightarrow ← leftarrow ∗ ast ⋆ star \
    ⌈ lceil ⌉ rceil ⌊ lfloor ⌋ rfloor ∣ mid … dots … ldots";

/// Raised or lowered letters.
pub struct Script {
    /// What LaTeX puts before them.
    pub sign: char,
    plain: &'static str,
    small: &'static str,
}

pub const SCRIPTS: [Script; 2] = [
    Script {
        sign: '^',
        plain: "0123456789+-−=()abcdefghijklmnoprstuvwxyzNT*∗⋆",
        small: "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁼⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᴺᵀ***",
    },
    Script {
        sign: '_',
        plain: "0123456789+-−=()aehijklmnoprstuvx",
        small: "₀₁₂₃₄₅₆₇₈₉₊₋₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ",
    },
];

impl Script {
    /// Nothing if Unicode lacks one of the letters.
    pub fn small(&self, text: &str) -> Option<String> {
        let letters = text.chars().filter(|&letter| letter != ' ');
        letters
            .map(|letter| translate(letter, self.plain, self.small))
            .collect()
    }

    pub fn plain(&self, letter: char) -> Option<char> {
        translate(letter, self.small, self.plain).filter(|_| !letter.is_ascii())
    }
}

fn translate(letter: char, from: &str, to: &str) -> Option<char> {
    let place = from.chars().position(|known| known == letter)?;
    to.chars().nth(place)
}

fn commands() -> impl Iterator<Item = (char, &'static str)> {
    let mut words = COMMANDS.split(' ');
    std::iter::from_fn(move || Some((words.next()?.chars().next()?, words.next()?)))
}

pub fn command_for(letter: char) -> Option<&'static str> {
    commands().find_map(|(known, command)| (known == letter).then_some(command))
}

pub fn letter_for(command: &str) -> Option<char> {
    commands().find_map(|(letter, known)| (known == command).then_some(letter))
}
