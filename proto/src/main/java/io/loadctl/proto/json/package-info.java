/**
 * The JSON form of the contract's messages. It differs from protobuf's own mapping where scripts
 * would suffer: names keep their underscores, counts are numbers, and zeros are written.
 */
package io.loadctl.proto.json;
