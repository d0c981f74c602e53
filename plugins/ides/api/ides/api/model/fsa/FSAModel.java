package ides.api.model.fsa;

import ides.api.plugin.model.DESModel;

public interface FSAModel extends DESModel {}
