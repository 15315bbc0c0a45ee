# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
%YAML 1.2
---
$id: http://devicetree.org/schemas/ccdcap,spi-capture-core.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: ccdcap SPI capture core

maintainers:
  - maintainers@users.noreply.ccdcap.example

description:
  An FPGA core that keeps a few lines from the pixel bus of a ccdcap timing core,
  for the host to read over SPI. That timing core must have ccdcap,link-bps, so
  that it paces its lines and waits for room.

properties:
  compatible:
    const: ccdcap,spi-capture-core

  reg:
    maxItems: 1

  spi-max-frequency:
    description: At least the timing core's ccdcap,link-bps.
    minimum: 1000000
    maximum: 32000000

  spi-rx-bus-width:
    const: 1

  spi-tx-bus-width:
    const: 1

  spi-lsb-first: false

  interrupts:
    description: The ready line, which is level-sensitive.
    maxItems: 1

  port:
    $ref: /schemas/graph.yaml#/$defs/port-base
    description: The pixel bus.
    unevaluatedProperties: false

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
  - spi-max-frequency
  - interrupts
  - port

allOf:
  - $ref: /schemas/spi/spi-peripheral-props.yaml#

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/interrupt-controller/irq.h>

    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        video@1 {
            compatible = "ccdcap,spi-capture-core";
            reg = <1>;
            spi-max-frequency = <25000000>;
            interrupt-parent = <&gpio>;
            interrupts = <27 IRQ_TYPE_LEVEL_LOW>;

            port {
                endpoint {
                    remote-endpoint = <&timing_out>;
                };
            };
        };
    };
