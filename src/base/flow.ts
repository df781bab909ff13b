/** What a receiver of records answers: send more, or stop. */
export enum Flow {
  More,
  Enough,
}
