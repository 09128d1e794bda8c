module.exports = require("../dist/nodes/meter-write");
