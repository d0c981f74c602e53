package ides.api.plugin.model;

import java.util.Set;

public interface DESEventSet extends Set<DESEvent> {}
