/** Counts the false values in one answer, and tells whether all that the job asked for is there and true. */
function judge({ values }, { error, payload }) {
  if (error || !payload) return { wrong: 0, whole: false };
  let [wrong, absent] = [0, 0];
  for (const parts of values) {
    if (parts.some(([key]) => payload[key] === undefined)) absent++;
    else if (parts.some(([key, content]) => payload[key] !== content)) wrong++;
  }
  return { wrong, whole: wrong + absent === 0 };
}

module.exports = { judge };
