//! `cgks verify`: the built-in cases against exact solutions and published figures.

mod adapted;
mod blunt;
mod bodies;
mod check;
mod ducts;
mod heating;
mod lab;
mod overshoot;
mod recut;
mod revolved;
mod shocks;
mod smooth;
mod stagnation;
mod steady;
mod stretched;
pub mod theory;
mod tubes;
mod viscous;

pub use check::{Check, Verdict};
pub use lab::Lab;

use crate::error::Result;

/// A set of related checks.
pub struct Study {
    pub name: &'static str,
    pub title: &'static str,
    /// Whether the quick set has this study, perhaps at a smaller size.
    pub quick: bool,
    pub run: fn(&mut Lab) -> Result<()>,
}

pub const STUDIES: [Study; 47] = [
    Study { name: "sine-wave", title: "Order of accuracy on a density wave", quick: true, run: smooth::sine_wave },
    Study { name: "vortex", title: "An isentropic vortex", quick: true, run: smooth::vortex },
    Study { name: "sound-wave", title: "A sound wave that steepens", quick: true, run: smooth::sound_wave },
    Study { name: "fourth-order", title: "Order 4 against the paper's table", quick: true, run: smooth::fourth_order },
    Study { name: "sod", title: "Sod's shock tube", quick: true, run: tubes::sod },
    Study { name: "shu-osher", title: "A shock meets a density wave", quick: true, run: tubes::shu_osher },
    Study { name: "blast-wave", title: "Two blast waves collide", quick: true, run: tubes::blast_wave },
    Study { name: "shock-vortex", title: "A vortex crosses a weak shock", quick: true, run: shocks::shock_vortex },
    Study { name: "cylinder", title: "Inviscid cylinder at Mach 5 to 20", quick: true, run: blunt::inviscid_cylinder },
    Study { name: "overshoot", title: "Ringing at shocks and contacts", quick: true, run: overshoot::overshoot },
    Study { name: "shear-wave", title: "Order of accuracy with viscosity", quick: true, run: smooth::shear_wave },
    Study { name: "couette", title: "Heated Couette flow", quick: true, run: viscous::couette },
    Study { name: "cavity", title: "The lid-driven cavity", quick: true, run: viscous::cavity },
    Study { name: "flat-plate", title: "Blasius's boundary layer", quick: true, run: viscous::flat_plate },
    Study { name: "wedge", title: "An oblique shock at Mach 5", quick: true, run: shocks::wedge },
    Study { name: "naca0012", title: "A transonic aerofoil", quick: true, run: shocks::naca0012 },
    Study {
        name: "viscous-cylinder",
        title: "Heating of a cylinder at Mach 8",
        quick: true,
        run: heating::viscous_cylinder,
    },
    Study { name: "half-model", title: "Heating of half a cylinder", quick: true, run: heating::half_model },
    Study {
        name: "diagonals",
        title: "Heating on any diagonals and leaning layers",
        quick: true,
        run: stretched::diagonals,
    },
    Study {
        name: "coarse-plate",
        title: "A thin boundary layer on a coarse grid",
        quick: true,
        run: stretched::coarse_plate,
    },
    Study { name: "nozzle", title: "A choked nozzle with a shock", quick: true, run: ducts::nozzle },
    Study { name: "channel", title: "Poiseuille's flow from an inlet", quick: true, run: ducts::channel },
    Study { name: "backflow", title: "A jet, and a back pressure", quick: true, run: ducts::backflow },
    Study { name: "vortex-exit", title: "A vortex leaves by an outflow", quick: true, run: ducts::vortex_exit },
    Study { name: "bump", title: "Order of accuracy on a curved wall", quick: true, run: bodies::bump },
    Study { name: "no-lift", title: "A cylinder in potential flow", quick: true, run: bodies::no_lift },
    Study { name: "far-field", title: "Lift with a near and a far boundary", quick: true, run: bodies::far_field },
    Study {
        name: "laminar-aerofoil",
        title: "Drag at Reynolds number 5000",
        quick: true,
        run: bodies::laminar_aerofoil,
    },
    Study { name: "radiating-wall", title: "Walls that balance their heat", quick: true, run: bodies::radiating_wall },
    Study { name: "vessel", title: "What stays the same round an axis", quick: true, run: revolved::vessel },
    Study { name: "gas-ball", title: "Order of accuracy round an axis", quick: true, run: revolved::gas_ball },
    Study { name: "cone", title: "Sharp cones at Mach 2 to 8", quick: true, run: revolved::cone },
    Study { name: "sedov", title: "A spherical blast", quick: true, run: revolved::sedov },
    Study { name: "pipe", title: "Poiseuille's flow in a pipe", quick: true, run: revolved::pipe },
    Study { name: "sphere", title: "Heating of a sphere at Mach 8", quick: true, run: heating::sphere },
    Study { name: "conical-nozzle", title: "A round nozzle", quick: true, run: revolved::conical_nozzle },
    Study { name: "sphere-cone", title: "The tutorial's heating", quick: true, run: adapted::sphere_cone },
    Study { name: "adapted-aerofoil", title: "A transonic aerofoil, adapted", quick: true, run: adapted::aerofoil },
    Study { name: "adapted-cylinder", title: "Heating from an outline", quick: false, run: adapted::cylinder },
    Study { name: "adapted-plate", title: "The error bar of a plate's drag", quick: false, run: adapted::plate },
    Study { name: "capsule", title: "Smooth heating on a capsule", quick: false, run: adapted::capsule },
    Study { name: "flare", title: "Separation ahead of a flare", quick: false, run: revolved::flare },
    Study { name: "shedding", title: "A cylinder's wake at Reynolds number 100", quick: false, run: bodies::shedding },
    Study { name: "random-steady", title: "Steady flow past random bodies", quick: true, run: steady::random_bodies },
    Study {
        name: "convergence",
        title: "How soon and how truly steady runs end",
        quick: false,
        run: steady::convergence,
    },
    Study { name: "forward-step", title: "Mach 3 over a step", quick: false, run: shocks::forward_step },
    Study { name: "double-mach", title: "Double Mach reflection", quick: false, run: shocks::double_mach },
];
