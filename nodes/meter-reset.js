module.exports = require("../dist/nodes/meter-reset");
