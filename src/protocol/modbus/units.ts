/** The units by which a Modbus TCP device means itself, and no meter behind it. */
export const DIRECT_UNITS: readonly number[] = [0, 255];
