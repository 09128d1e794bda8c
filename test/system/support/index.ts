export * from "./clean-up";
export * from "./install";
export * from "./node-red";
export * from "./ports";
export * from "./processes";
export * from "./wait";
