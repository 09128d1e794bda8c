module.exports = require("../dist/nodes/meter-diag");
