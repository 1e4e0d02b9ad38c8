// The golden model's C interface, as lm12xx.h describes it.
// Their C names differ from the header's, so that C code may include the simulator's header too.
package lm12xx_dpi_pkg;
  import "DPI-C" lm12xx_dpi_strerror =
    function string lm12xx_strerror(input int error);
  import "DPI-C" lm12xx_dpi_new =
    function chandle lm12xx_new(input string chip);
  import "DPI-C" lm12xx_dpi_free =
    function void lm12xx_free(input chandle model);
  import "DPI-C" lm12xx_dpi_port_count =
    function int lm12xx_port_count(input chandle model);
  import "DPI-C" lm12xx_dpi_find_port =
    function int lm12xx_find_port(input chandle model, input string name);
  import "DPI-C" lm12xx_dpi_port_name =
    function string lm12xx_port_name(input chandle model, input int port);
  import "DPI-C" lm12xx_dpi_set =
    function int lm12xx_set(input chandle model, input int port, input int value);
  import "DPI-C" lm12xx_dpi_run =
    function int lm12xx_run(input chandle model, input longint unsigned cycles);
  import "DPI-C" lm12xx_dpi_get =
    function int lm12xx_get(input chandle model, input int port);
  import "DPI-C" lm12xx_dpi_register =
    function int lm12xx_register(input chandle model, input int address);
endpackage
