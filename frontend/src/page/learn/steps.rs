//! The lesson's outline and its words.

use shared::lesson::{Lesson, RANK, SIZE};

use super::{annealing, matrices, networks};

pub struct Step {
    pub title: &'static str,
    /// HTML.
    pub text: &'static str,
    pub frames: fn(&Lesson) -> usize,
    /// The HTML of one frame. It is built from numbers alone, never from anyone's text.
    pub scene: fn(&Lesson, usize) -> String,
}

pub const STEPS: [Step; 13] = [
    Step {
        title: "A Boolean tensor",
        text: "<p>Here are 64 facts, each true or false: say, which of four people visits which of four places on which of four days. \
               We will look for a few small tables that say the same.</p><p><b>Click any cell to change it.</b> Every later step uses your tensor.</p>",
        frames: |_| SIZE,
        scene: matrices::tensor,
    },
    Step {
        title: "The Boolean product",
        text: "<p>Matrices of bits multiply as usual, except that 1 + 1 = 1. Each column of A, with the matching row of B, paints one rectangle of ones, \
               and rectangles may overlap for free. Their number is the <i>rank</i>.</p><p>Click A to change it; B is the best match to your tensor.</p>",
        frames: |_| RANK + 1,
        scene: matrices::product,
    },
    Step {
        title: "Unfolding",
        text: "<p>To factor a tensor we first make it a matrix. Keep one mode for the rows, and lay the slices side by side. Nothing is lost: it is the same 64 cells.</p>",
        frames: |_| SIZE,
        scene: matrices::unfolding,
    },
    Step {
        title: "One column problem",
        text: "<p>Finding A and B together is NP-hard. But with A fixed, each column of B is a small puzzle of its own: which of A’s three columns should be \
               ORed to come closest to that column of M? There are only eight answers to try.</p><p>Click a number above M to choose another column.</p>",
        frames: |_| 1 << RANK,
        scene: matrices::column,
    },
    Step {
        title: "Its HUBO",
        text: "<p>The errors are a polynomial in the answer’s bits. Start from the column’s ones, all missed. Covering a row then costs 1 if it holds a 0, and saves 1 \
               if it holds a 1. A row is covered unless all of its components are left out, so with z = 1 − y it gives one product. Rows of equal pattern share a term.</p>",
        frames: |_| 1 << RANK,
        scene: annealing::hubo,
    },
    Step {
        title: "Its QUBO",
        text: "<p>An annealer can join only two variables at a time. So an <i>auxiliary variable</i> u stands for the product z₁z₂, and a penalty makes every state \
               with u ≠ z₁z₂ worse than the one with u set right. The lowest energy is still the fewest errors.</p>",
        frames: |lesson| lesson.energies.len(),
        scene: annealing::qubo,
    },
    Step {
        title: "An anneal",
        text: "<p>Simulated annealing offers each variable a flip in turn. Downhill flips are always taken, and uphill ones with a chance that shrinks as the temperature \
               falls. One run is a <i>read</i>. It can get stuck, so solvers take hundreds and keep the best.</p>",
        frames: |lesson| lesson.anneal.len(),
        scene: annealing::anneal,
    },
    Step {
        title: "Chains on a Chimera cell",
        text: "<p>A Chimera cell has four vertical qubits and four horizontal ones, coupled only where they cross. Four variables that all touch each other do not fit \
               as they are, so some take two qubits, tied into a <i>chain</i> by a strong coupling. If the two still disagree, the chain is broken, and a vote decides.</p>",
        frames: |lesson| lesson.chains.len() + 1,
        scene: annealing::chains,
    },
    Step {
        title: "A packed chip",
        text: "<p>One problem takes one cell, and a call costs the same whether the chip is full or empty. So the paper gives each column its own cell, and anneals them all at once. \
               Equal columns are solved only once. This chip has 16 cells; the paper’s had 256.</p>",
        frames: |lesson| lesson.chip.problems.len(),
        scene: annealing::packed,
    },
    Step {
        title: "Alternation",
        text: "<p>With A fixed we found the best B. Now fix B and find the best A in the same way, and so on. The errors never rise, but they can stall above the minimum. \
               That is why the method tries many starts.</p>",
        frames: |lesson| lesson.alternation.len(),
        scene: matrices::alternation,
    },
    Step {
        title: "Growing the network",
        text: "<p>One factorization splits the tensor in two, joined by a <i>bond</i>. The larger piece is a tensor again, so we unfold and split that too. The result is a \
               <i>tensor train</i>. Cutting in other places gives Tucker and Hierarchical Tucker networks.</p>",
        frames: |lesson| lesson.splits.len(),
        scene: networks::splits,
    },
    Step {
        title: "The adder and its carry",
        text: "<p>Take the truth table of a + b = s for numbers of four binary digits: 4,096 cells, with a mode for each digit. The engine, told nothing about arithmetic, finds an \
               exact train of rank 2. Follow a sum along it, and look at the one bit that passes from digit to digit. <b>It is the carry.</b></p>",
        frames: |lesson| lesson.adder.nodes.len(),
        scene: networks::adder,
    },
    Step {
        title: "When does a quantum annealer help?",
        text: "<p>Not here, yet. A column problem of rank r has only 2<sup>r</sup> answers, and up to a rank of about 12 a laptop tries them all, exactly, in less time than \
               a QPU takes for one read. At those ranks the annealer can only tie. Above them, the QUBO outgrows today’s chips.</p><p>What the paper shows is how to \
               make a huge problem out of many small ones that fit a chip at once. An annealer would help if the small ones were too hard to enumerate and still fit.</p>",
        frames: |_| 15,
        scene: networks::verdict,
    },
];
