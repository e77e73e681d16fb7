package io.bidlake.provision;

/** One difference between what is deployed and what should be, and how to remove it. */
public record Change(String description, Runnable action) {}
