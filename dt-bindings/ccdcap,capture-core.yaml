# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
%YAML 1.2
---
$id: http://devicetree.org/schemas/ccdcap,capture-core.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: ccdcap capture core

maintainers:
  - maintainers@users.noreply.ccdcap.example

description:
  An FPGA core that writes the pixel bus of a ccdcap timing core to memory,
  through an AXI4 master with 32 address bits.

properties:
  compatible:
    const: ccdcap,capture-core

  reg:
    maxItems: 1

  interrupts:
    description: Level-sensitive, and active high.
    maxItems: 1

  clocks:
    description: The AXI clock, at least as fast as the pixel clock.
    maxItems: 1

  dma-coherent: true

  iommus:
    maxItems: 1

  port:
    $ref: /schemas/graph.yaml#/$defs/port-base
    unevaluatedProperties: false
    description: The pixel bus.

    properties:
      endpoint:
        $ref: /schemas/media/video-interfaces.yaml#
        additionalProperties: false

        properties:
          remote-endpoint: true

          bus-type:
            const: 5  # parallel

          bus-width:
            description: The core takes all 16 lines, whatever this says.
            enum: [8, 10, 12, 14, 16]

          hsync-active:
            const: 1

          vsync-active:
            const: 1

          pclk-sample:
            const: 1

        required:
          - remote-endpoint

    required:
      - endpoint

required:
  - compatible
  - reg
  - interrupts
  - clocks
  - port

additionalProperties: false

examples:
  - |
    video@43c00000 {
        compatible = "ccdcap,capture-core";
        reg = <0x43c00000 0x1000>;
        interrupts = <0 29 4>;
        clocks = <&clkc 15>;

        port {
            endpoint {
                remote-endpoint = <&timing_out>;
            };
        };
    };
