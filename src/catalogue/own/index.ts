export { decodeFile } from "./decode-file";
export { loadMap, type MapEntry } from "./map";
export { readSchedule } from "./schedule";
