lm12xx_dpi_pkg.sv
lm12xx_checker.sv
lm1262_checker.sv
lm1269_checker.sv
lm1229_checker.sv
lm1229_fine_checker.sv
