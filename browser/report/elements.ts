/** An element that the report's templates are sure to have. */
export const byId = <Kind extends Element = HTMLElement>(id: string) =>
  document.querySelector(`#${id}`) as Kind;
