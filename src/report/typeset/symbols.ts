const GREEK: Readonly<Record<string, string>> = {
  alpha: 'α',
  beta: 'β',
  gamma: 'γ',
  delta: 'δ',
  eta: 'η',
  theta: 'θ',
  lambda: 'λ',
  nu: 'ν',
  omega: 'ω',
  zeta: 'ζ',
};

/** How a parameter is shown to people: `nu` as ν, `beta_M` as β_M. */
export function symbolOf(name: string): string {
  if (name === 'nu_par') return 'ν∥';
  return name.replace(/^[a-z]+(?=_|$)/, (stem) => (Object.hasOwn(GREEK, stem) ? GREEK[stem] : stem));
}
