# SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
%YAML 1.2
---
$id: http://devicetree.org/schemas/ccdcap,interline-ccd.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: An interline CCD behind the ccdcap timing core, described by its figures

maintainers:
  - maintainers@users.noreply.ccdcap.example

description:
  The sensor node of a ccdcap,timing-core, for a part with a two-phase H
  register that the driver does not know. Every value is read off the part's
  datasheet. A wrong limit can destroy the sensor, so none has a default. A
  driver that knows the specific compatible uses its own figures instead.

select:
  properties:
    compatible:
      contains:
        const: ccdcap,interline-ccd
  required:
    - compatible

properties:
  compatible:
    description: The camera takes its name from the part.
    items:
      - pattern: '^[^,]*,[a-z0-9+._-]{1,15}$'
      - const: ccdcap,interline-ccd

  ccdcap,vertical-register:
    $ref: /schemas/types.yaml#/definitions/string
    description:
      Each stage of an interlaced register serves two rows, and each of a
      progressive one a single row. The kind also fixes which of the timing
      core's pins drives which electrode.
    enum:
      - interlaced-4-phase
      - progressive-4-phase
      - progressive-3-phase

  ccdcap,filters:
    $ref: /schemas/types.yaml#/definitions/string
    description:
      The colour filters. A Bayer order begins at the first effective pixel that
      is read out.
    enum:
      - mono
      - cmyg
      - rggb
      - grbg
      - gbrg
      - bggr

  ccdcap,effective-pixels:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    description: The photosites that see light.
    items:
      - description: columns
        minimum: 32
        maximum: 4096
      - description: rows
        minimum: 16
        maximum: 3072

  ccdcap,black-columns:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    description: Optical black, in the order of readout.
    items:
      - description: front
        minimum: 0
        maximum: 128
      - description: rear
        minimum: 4
        maximum: 128

  ccdcap,black-rows:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    description: Optical black, in the order of readout.
    items:
      - description: front
        minimum: 0
        maximum: 64
      - description: rear
        minimum: 0
        maximum: 64

  ccdcap,dummy-cells:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    description:
      Cells with no photosite, before the first black one. A dummy row that is
      in even fields only does not count.
    items:
      - description: of the H register
        minimum: 0
        maximum: 64
      - description: stages of the V register
        minimum: 0
        maximum: 64

  ccdcap,cell-size-nm:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    description: The unit cell.
    items:
      - description: width
        minimum: 1000
        maximum: 50000
      - description: height
        minimum: 1000
        maximum: 50000

  ccdcap,pixel-rate-hz:
    description:
      The datasheet's horizontal drive frequency. The board's clock may be
      slower, or up to 2% faster.
    minimum: 6400000
    maximum: 100000000

  ccdcap,line-clocks:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      Pixel clocks in a line of the datasheet's timing, with its blanking.
    minimum: 384
    maximum: 8192

  ccdcap,frame-lines:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      Lines in a frame of the datasheet's timing, with its blanking, and of both
      fields if there are two.
    minimum: 16
    maximum: 8192

  ccdcap,vh-range-microvolt:
    description:
      What both the output amplifier's supply and the readout pulse may be.
    items:
      - description: least
        minimum: 5000000
        maximum: 20000000
      - description: most
        minimum: 5000000
        maximum: 20000000

  ccdcap,vl-range-microvolt:
    description: The magnitude of the V clocks' low level.
    items:
      - description: least
        minimum: 3000000
        maximum: 15000000
      - description: most
        minimum: 3000000
        maximum: 15000000

  ccdcap,substrate-bias:
    $ref: /schemas/types.yaml#/definitions/string
    description:
      Whether the sensor makes its own substrate bias, or takes it from the
      timing core's vsub-supply.
    enum:
      - internal
      - external

  ccdcap,vsub-range-microvolt:
    description: The range of adjustment of an external substrate bias.
    items:
      - description: least
        minimum: 5000000
        maximum: 20000000
      - description: most
        minimum: 5000000
        maximum: 20000000

  ccdcap,vsub-tolerance-microvolt:
    description:
      How far that bias may lie from the code on the part, at the top of its
      range.
    minimum: 10000
    maximum: 1000000

  ccdcap,readout-pulse-ns:
    description:
      The least flat time of the readout pulse. The timing core's watchdog sets
      the maximum.
    minimum: 500
    maximum: 6500

  ccdcap,substrate-pulse-ns:
    description:
      The flat time of the electronic shutter's pulse. The timing core's
      watchdog sets the maximum.
    items:
      - description: least
        minimum: 200
        maximum: 6500
      - description: typical
        minimum: 200
        maximum: 6500

  ccdcap,v-load-picofarads:
    description:
      The sum of the capacitances of the slowest V electrode, to ground and to
      its neighbours.
    minimum: 100
    maximum: 30000

  ccdcap,v-series-ohms:
    description: The series resistance of that electrode.
    minimum: 1
    maximum: 300

  ccdcap,h-pulse-ns:
    description: The least flat time of H1 and H2, high or low.
    minimum: 1
    maximum: 75

  ccdcap,h-overlap-ns:
    description:
      The least time for which one of H1 and H2 is flat high and the other flat
      low, or 0 if the datasheet has no such limit.
    minimum: 0
    maximum: 75

  ccdcap,h-edge-ps:
    description: The typical rise or fall of H1 and H2, whichever is longer.
    minimum: 500
    maximum: 50000

  ccdcap,rg-pulse-ns:
    description: The least flat times of the reset gate.
    items:
      - description: high
        minimum: 1
        maximum: 55
      - description: low, or 0 if the datasheet has no such limit
        minimum: 0
        maximum: 150

  ccdcap,rg-edge-ps:
    description:
      The typical rise or fall of the reset gate, whichever is longer.
    minimum: 500
    maximum: 50000

required:
  - compatible
  - ccdcap,vertical-register
  - ccdcap,filters
  - ccdcap,effective-pixels
  - ccdcap,black-columns
  - ccdcap,black-rows
  - ccdcap,dummy-cells
  - ccdcap,cell-size-nm
  - ccdcap,pixel-rate-hz
  - ccdcap,line-clocks
  - ccdcap,frame-lines
  - ccdcap,vh-range-microvolt
  - ccdcap,vl-range-microvolt
  - ccdcap,substrate-bias
  - ccdcap,readout-pulse-ns
  - ccdcap,substrate-pulse-ns
  - ccdcap,v-load-picofarads
  - ccdcap,v-series-ohms
  - ccdcap,h-pulse-ns
  - ccdcap,h-overlap-ns
  - ccdcap,h-edge-ps
  - ccdcap,rg-pulse-ns
  - ccdcap,rg-edge-ps

allOf:
  - if:
      properties:
        ccdcap,substrate-bias:
          const: external
    then:
      required:
        - ccdcap,vsub-range-microvolt
        - ccdcap,vsub-tolerance-microvolt
    else:
      properties:
        ccdcap,vsub-range-microvolt: false
        ccdcap,vsub-tolerance-microvolt: false

additionalProperties: false

examples:
  - |
    sensor {
        compatible = "sony,icx429akl", "ccdcap,interline-ccd";
        ccdcap,vertical-register = "interlaced-4-phase";
        ccdcap,filters = "cmyg";
        ccdcap,effective-pixels = <752 582>;
        ccdcap,black-columns = <3 40>;
        ccdcap,black-rows = <12 2>;
        ccdcap,dummy-cells = <22 0>;
        ccdcap,cell-size-nm = <8600 8300>;
        ccdcap,pixel-rate-hz = <14187500>;
        ccdcap,line-clocks = <908>;
        ccdcap,frame-lines = <625>;
        ccdcap,vh-range-microvolt = <14550000 15450000>;
        ccdcap,vl-range-microvolt = <8500000 9600000>;
        ccdcap,substrate-bias = "internal";
        ccdcap,readout-pulse-ns = <2300>;
        ccdcap,substrate-pulse-ns = <1500 1800>;
        ccdcap,v-load-picofarads = <4450>;
        ccdcap,v-series-ohms = <82>;
        ccdcap,h-pulse-ns = <16>;
        ccdcap,h-overlap-ns = <16>;
        ccdcap,h-edge-ps = <15000>;
        ccdcap,rg-pulse-ns = <11 0>;
        ccdcap,rg-edge-ps = <3000>;
    };
