import { placesBySize, type Cloud } from '../cloud.js';

/**
 * Houdayer and Hartmann, Phys. Rev. B 70, 014418 (2004): the mean of (y - Y)² / (dy² + dY²). Y ± dY is the weighted
 * straight line through the two points that bracket x in each other size. A point that none brackets is left out.
 */
export function houdayerQuality(cloud: Cloud): number {
  const { count, x, y, dy, size, judged } = cloud;
  const places = placesBySize(cloud);
  const passed = new Int32Array(places.length);
  let [total, terms] = [0, 0];
  for (let i = 0; i < count; i++) {
    if (!judged[i]) continue;
    // The line's sums are taken about this point, and in units of its error, so that its own value drops out.
    let [K, Kx, Ky, Kxx, Kxy] = [0, 0, 0, 0, 0];
    for (let other = 0; other < places.length; other++) {
      if (other === size[i]) continue;
      const ofSize = places[other];
      while (passed[other] < ofSize.length && x[ofSize[passed[other]]] <= x[i]) passed[other]++;
      if (passed[other] === 0 || passed[other] === ofSize.length) continue;
      for (let end = passed[other] - 1; end <= passed[other]; end++) {
        const j = ofSize[end];
        const weight = (dy[i] / dy[j]) ** 2;
        const run = x[j] - x[i];
        const rise = (y[j] - y[i]) / dy[i];
        K += weight;
        Kx += weight * run;
        Ky += weight * rise;
        Kxx += weight * run * run;
        Kxy += weight * run * rise;
      }
    }
    const determinant = K * Kxx - Kx * Kx;
    if (!(determinant > 0)) continue;
    total += ((Kxx * Ky - Kx * Kxy) / determinant) ** 2 / (1 + Kxx / determinant);
    terms++;
  }
  return terms > 0 ? total / terms : Infinity;
}
