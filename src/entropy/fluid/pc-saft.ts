// Gross and Sadowski, Ind. Eng. Chem. Res. 40, 1244 (2001), appendix A: chains of hard spheres, and their dispersion.
import { InputError } from '../../base/errors.js';
import { dot, sum } from '../../numeric/statistics.js';
import { powerSeries } from '../calculus.js';
import { AVOGADRO } from '../units.js';
import { pairSum, type Composition, type ResidualEnergy } from './equation.js';

/** The universal constants of the integrals I₁ and I₂. Row i belongs to ηⁱ. */
const I1 = [
  [0.9105631445, -0.3084016918, -0.0906148351],
  [0.6361281449, 0.1860531159, 0.4527842806],
  [2.6861347891, -2.5030047259, 0.5962700728],
  [-26.547362491, 21.419793629, -1.7241829131],
  [97.759208784, -65.25588533, -4.1302112531],
  [-159.59154087, 83.318680481, 13.77663187],
  [91.297774084, -33.74692293, -8.6728470368],
];
const I2 = [
  [0.7240946941, -0.5755498075, 0.0976883116],
  [2.2382791861, 0.6995095521, -0.2557574982],
  [-4.0025849485, 3.892567339, -9.155856153],
  [-21.003576815, -17.215471648, 20.642075974],
  [26.855641363, 192.67226447, -38.804430052],
  [206.55133841, -161.82646165, 93.626774077],
  [-355.60235612, -165.20769346, -29.666905585],
];
/** Spheres cannot fill more of space than this. Past it, the equation has roots that mean nothing. */
const CLOSE_PACKING = Math.PI / (3 * Math.SQRT2);

/** The energy of a segment in a mixture of hard spheres, by Boublík and Mansoori. */
function hardSpheres([z0, z1, z2, z3]: readonly number[]): number {
  const gap = 1 - z3;
  return ((3 * z1 * z2) / gap + z2 ** 3 / (z3 * gap ** 2) + (z2 ** 3 / z3 ** 2 - z0) * Math.log1p(-z3)) / z0;
}

/** ln g at the contact of two spheres of diameter d. g - 1 is found first, which keeps the digits of a thin gas. */
function logContact(d: number, [, , z2, z3]: readonly number[]): number {
  const [gap, reach] = [1 - z3, (d * z2) / 2];
  return Math.log1p(z3 / gap + (3 * reach) / gap ** 2 + (2 * reach ** 2) / gap ** 3);
}

/** C₁, the compressibility of chains of m spheres at a packing fraction η, over that of the ideal gas. */
function compressibility(m: number, eta: number): number {
  const spheres = (8 * eta - 2 * eta ** 2) / (1 - eta) ** 4;
  const bonds = powerSeries([0, 20, -27, 12, -2], eta) / ((1 - eta) * (2 - eta)) ** 2;
  return 1 / (1 + m * spheres + (1 - m) * bonds);
}

/** PC-SAFT with no association and no polar term. Unlike pairs have σ = (σᵢ + σⱼ)/2 and ε = (1 - kᵢⱼ) √(εᵢεⱼ). */
export function pcSaft({ components, fractions: x, kij }: Composition): ResidualEnergy {
  const constants = components.map((substance) => {
    if (!substance.pcSaft) throw new InputError(`PC-SAFT needs the m, σ and ε of ${substance.name}`);
    return substance.pcSaft;
  });
  const [m, sigma, epsilon] = [0, 1, 2].map((at) => constants.map((triple) => triple[at]));
  const segments = x.map((fraction, i) => fraction * m[i]);
  const mean = sum(segments);
  const chain = [1, (mean - 1) / mean, ((mean - 1) * (mean - 2)) / mean ** 2];
  const [a, b] = [I1, I2].map((rows) => rows.map((row) => dot(row, chain)));
  const pairEnergy = (i: number, j: number): number => (1 - kij[i][j]) * Math.sqrt(epsilon[i] * epsilon[j]);
  const [first, second] = [1, 2].map((order) =>
    pairSum(segments, (i, j) => pairEnergy(i, j) ** order * ((sigma[i] + sigma[j]) / 2) ** 3),
  );

  return (T, density) => {
    // Molecules in each Å³.
    const n = density * AVOGADRO * 1e-30;
    const d = sigma.map((diameter, i) => diameter * (1 - 0.12 * Math.exp((-3 * epsilon[i]) / T)));
    const zeta = [0, 0, 0, 0];
    d.forEach((diameter, i) => {
      for (let k = 0, term = (Math.PI / 6) * n * segments[i]; k < 4; k++, term *= diameter) zeta[k] += term;
    });
    const eta = zeta[3];
    if (eta > CLOSE_PACKING) return NaN;
    const bonds = sum(d.map((diameter, i) => (segments[i] - x[i]) * logContact(diameter, zeta)));
    const dispersion =
      (2 * powerSeries(a, eta) * first) / T +
      (mean * compressibility(mean, eta) * powerSeries(b, eta) * second) / T ** 2;
    return mean * hardSpheres(zeta) - bonds - Math.PI * n * dispersion;
  };
}
