/** How far `analyze` has come with one of its stages. */
export interface AnalysisProgress {
  readonly stage: 'condensing' | 'training' | 'variants' | 'bootstrap';
  readonly done: number;
  readonly total: number;
}
