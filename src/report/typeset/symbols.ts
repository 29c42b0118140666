import { IN_TIME } from '../../scaling/exponents.js';

/** `alphaα betaβ` as a table from each name to its character. */
export function tableOf(entries: string): Map<string, string> {
  return new Map(entries.split(/\s+/).map((entry) => [entry.slice(0, -1), entry.slice(-1)]));
}

/** By their names in LaTeX. */
export const GREEK = tableOf(`alphaα betaβ gammaγ deltaδ epsilonϵ varepsilonε zetaζ etaη thetaθ varthetaϑ iotaι kappaκ
  lambdaλ muμ nuν xiξ piπ rhoρ varrhoϱ sigmaσ varsigmaς tauτ upsilonυ phiϕ varphiφ chiχ psiψ omegaω`);

const SPELT_OUT = /^(alpha|beta|gamma|delta|eta|theta|lambda|nu|omega|zeta)(?=_|$)/;

/** How a parameter is shown to people: `nu` as ν, `beta_M` as β_M. */
export function symbolOf(name: string): string {
  if (name === IN_TIME.nu) return 'ν∥';
  return name.replace(SPELT_OUT, (stem) => GREEK.get(stem) ?? stem);
}
