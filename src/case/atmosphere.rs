//! The U.S. Standard Atmosphere, 1976, up to 86 km.

/// The gas constant of air, in J/(kg·K).
pub const AIR: f64 = 8314.32 / 28.9644;
/// The lowest and highest altitudes that the model covers, in metres above sea level.
pub const ALTITUDES: [f64; 2] = [-5e3, 86e3];
const GRAVITY: f64 = 9.80665;
const EARTH_RADIUS: f64 = 6_356_766.0;
/// The geopotential height at which each layer ends, in metres, and the layer's temperature gradient, in K/m.
const LAYERS: [[f64; 2]; 7] =
    [[11e3, -6.5e-3], [20e3, 0.0], [32e3, 1e-3], [47e3, 2.8e-3], [51e3, 0.0], [71e3, -2.8e-3], [f64::INFINITY, -2e-3]];

/// The pressure and the temperature at a geometric altitude.
pub fn standard(altitude: f64) -> [f64; 2] {
    let height = altitude * EARTH_RADIUS / (EARTH_RADIUS + altitude);
    let (mut base, mut pressure, mut temperature) = (0.0, 101_325.0, 288.15);
    for [top, lapse] in LAYERS {
        let rise = height.min(top) - base;
        pressure *= if lapse == 0.0 {
            (-GRAVITY * rise / (AIR * temperature)).exp()
        } else {
            (1.0 + lapse * rise / temperature).powf(-GRAVITY / (AIR * lapse))
        };
        (base, temperature) = (base + rise, temperature + lapse * rise);
    }
    [pressure, temperature]
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_gives_the_standards_table() {
        let table = [
            [-1e3, 1.1393e5, 294.651],
            [10e3, 2.6500e4, 223.252],
            [20e3, 5529.3, 216.65],
            [35e3, 574.59, 236.513],
            [50e3, 79.779, 270.65],
            [80e3, 1.0524, 198.639],
        ];
        for [altitude, pressure, temperature] in table {
            let found = super::standard(altitude);
            assert!(
                (found[0] / pressure - 1.0).abs() < 1e-4 && (found[1] - temperature).abs() < 1e-3,
                "{altitude}: {found:?}"
            );
        }
    }
}
