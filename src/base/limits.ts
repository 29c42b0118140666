/** Limits on what a user may ask for, each well above real use. Anything past one is refused at once. */
export const LIMITS = {
  folds: 1000,
  formulaLength: 2000,
  formulaDepth: 64,
  gridPoints: 10_000_000,
  libraryWeights: 1_000_000,
  networkLayers: 16,
  networkWeights: 5000,
  plotSide: 4000,
  polynomialDegree: 40,
  polynomialTerms: 1000,
  predictions: 100_000,
  replicas: 1_000_000,
  splinePlaces: 100_000,
  steps: 10_000_000,
} as const;
