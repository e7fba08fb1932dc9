/** Reading the objects of a bucket in Amazon S3, or in a server that speaks its API. */
package io.loadctl.protocols.s3;
