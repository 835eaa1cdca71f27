% Set variables become arrays of Booleans.
include "nosets.mzn";

% The half-reified builtins are left undeclared on purpose. A full reification defines its Boolean,
% so dioph can put the condition back where the modeller wrote it.
