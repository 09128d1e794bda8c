module.exports = require("../dist/nodes/meter-bus");
