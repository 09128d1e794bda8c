import type { Job } from "../../bus/job";
import type { ValueDefinition } from "../../catalogue/types";
import type { Results } from "./decode";

/** A meter's values over one protocol. */
export interface Source {
  /** `isOdd` says whether the values are such that a scale may have changed unseen. */
  sample(
    job: Job,
    definitions: readonly ValueDefinition[],
    isOdd: (results: Results, scalesAreFresh: boolean) => boolean,
  ): Promise<Results>;
  /** Nothing remembered from earlier reads may be relied on. */
  forget(): void;
}
