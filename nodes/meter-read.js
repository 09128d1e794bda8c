module.exports = require("../dist/nodes/meter-read");
