//! The types of boundary, and the data that each one is given. The shaders' numbers and structs are made from these.

use crate::twin::rows::Member;

/// What a boundary's value measures, which decides how it is scaled and checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dimension {
    Density,
    /// A component along x or y.
    Velocity,
    Pressure,
    /// A temperature, as R·T.
    Temperature,
    /// A component of a unit vector.
    Direction,
    MassFlux,
    HeatFlux,
    /// The coefficient of T⁴ in a radiated heat flux.
    Radiance,
}

macro_rules! conditions {
    ($($(#[$doc:meta])* $kind:ident($description:literal) { $($field:ident: $dimension:ident),* })*) => {
        /// A boundary's type with its data, which are expressions in a case and numbers in a kernel.
        #[derive(Clone, Copy, Debug)]
        pub enum Condition<T> {
            $($(#[$doc])* $kind { $($field: T),* },)*
        }

        /// A [`Condition`] without its data.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Kind {
            $($kind,)*
        }

        $(const _: () = assert!(<[&str]>::len(&[$(stringify!($field)),*]) <= 4, "a condition's data fill one row at most");)*

        impl Kind {
            pub const ALL: &[Kind] = &[$(Kind::$kind),*];

            pub fn description(self) -> &'static str {
                match self {
                    $(Kind::$kind => $description,)*
                }
            }

            /// The names of the condition's data, in the order of their row.
            pub fn members(self) -> Vec<Member> {
                match self {
                    $(Kind::$kind => vec![$(Member::of::<f64>(stringify!($field))),*],)*
                }
            }
        }

        impl<T> Condition<T> {
            #[inline(always)]
            pub fn kind(&self) -> Kind {
                match self {
                    $(Condition::$kind { .. } => Kind::$kind,)*
                }
            }

            /// The condition's data, in the order of their row.
            pub fn data(&self) -> Vec<(&T, Dimension)> {
                match self {
                    $(Condition::$kind { $($field),* } => vec![$(($field, Dimension::$dimension)),*],)*
                }
            }

            /// Builds a condition from a row that starts with its data.
            #[inline(always)]
            pub fn from_row(kind: Kind, row: [T; 4]) -> Self {
                match (kind, row) {
                    $((Kind::$kind, [$($field,)* ..]) => Condition::$kind { $($field),* },)*
                }
            }
        }
    };
}

conditions! {
    /// An inviscid wall, or a line of symmetry.
    Slip("slip") {}
    /// An inflow with a whole state given outside it.
    Inflow("inflow") { density: Density, u: Velocity, v: Velocity, pressure: Pressure }
    /// An outflow that extrapolates the flow inside. Eddies are taken to drift at (u, v), the surroundings' velocity.
    Outflow("outflow") { u: Velocity, v: Velocity }
    /// An outflow at a given pressure. Backflow comes from surroundings with this velocity and temperature, or keeps
    /// the temperature inside if the given one is zero.
    PressureOutflow("outflow at a given pressure") { pressure: Pressure, u: Velocity, v: Velocity, temperature: Temperature }
    /// A far field, whose state supplies the incoming waves.
    FarField("far field") { density: Density, u: Velocity, v: Velocity, pressure: Pressure }
    AdiabaticWall("adiabatic wall") { u: Velocity, v: Velocity }
    IsothermalWall("isothermal wall") { u: Velocity, v: Velocity, temperature: Temperature }
    /// A no-slip wall that absorbs `heat_flux` from the gas, plus the heat that it radiates.
    HeatedWall("wall with a heat balance") { u: Velocity, v: Velocity, heat_flux: HeatFlux, radiance: Radiance }
    /// An inlet from a reservoir. Gas enters along (x, y), or along the normal if both are zero.
    TotalInlet("inlet at a given total pressure") { pressure: Pressure, temperature: Temperature, x: Direction, y: Direction }
    MassInlet("inlet of a given mass flow") { mass_flux: MassFlux, temperature: Temperature, x: Direction, y: Direction }
    VelocityInlet("inlet at a given velocity") { u: Velocity, v: Velocity, temperature: Temperature }
}

impl Kind {
    #[inline(always)]
    pub fn is_no_slip(self) -> bool {
        matches!(self, Kind::AdiabaticWall | Kind::IsothermalWall | Kind::HeatedWall)
    }

    #[inline(always)]
    pub fn is_inlet(self) -> bool {
        matches!(self, Kind::TotalInlet | Kind::MassInlet | Kind::VelocityInlet)
    }

    pub fn is_outflow(self) -> bool {
        matches!(self, Kind::Outflow | Kind::PressureOutflow)
    }

    /// Whether heat may cross the boundary although gas does not.
    pub fn conducts(self) -> bool {
        matches!(self, Kind::IsothermalWall | Kind::HeatedWall)
    }

    /// Whether a whole state is given beyond the boundary.
    #[inline(always)]
    pub fn gives_state(self) -> bool {
        matches!(self, Kind::Inflow | Kind::FarField)
    }

    /// Whether no gas crosses the boundary, so that it bears loads.
    #[inline(always)]
    pub fn is_solid(self) -> bool {
        self == Kind::Slip || self.is_no_slip()
    }
}
