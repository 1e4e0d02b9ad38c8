// The golden model's C interface, as lm12xx.h describes it.
package lm12xx_dpi_pkg;
  import "DPI-C" function string lm12xx_strerror(input int error);
  import "DPI-C" function chandle lm12xx_new(input string chip);
  import "DPI-C" function void lm12xx_free(input chandle model);
  import "DPI-C" function int lm12xx_port_count(input chandle model);
  import "DPI-C" function int lm12xx_find_port(input chandle model, input string name);
  import "DPI-C" function string lm12xx_port_name(input chandle model, input int port);
  import "DPI-C" function int lm12xx_set(input chandle model, input int port, input int value);
  import "DPI-C" function int lm12xx_run(input chandle model, input longint unsigned cycles);
  import "DPI-C" function int lm12xx_get(input chandle model, input int port);
  import "DPI-C" function int lm12xx_register(input chandle model, input int address);
endpackage
