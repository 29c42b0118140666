/** Something that a user should know about a result. */
export interface Warning {
  /** A stable name in kebab case, for programs. */
  readonly code: string;
  /** What was seen, and what to try. */
  readonly message: string;
}
