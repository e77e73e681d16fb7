package io.bidlake.cli.apply;

/** One difference between what is deployed and what should be, and how to remove it. */
public record Change(String description, Runnable action) {}
