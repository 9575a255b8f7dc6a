$schema: "https://json-schema.org/draft/2020-12/schema"
description: The study's settings. config.yaml explains each one.
type: object
additionalProperties: false
required:
  [instances, bounds, algorithms, runs, seed, time_limit, parameters, ranks, launcher, slurm, bias,
   compare, verdicts, rivals, encodings, records]
properties:
  instances:
    type: array
    minItems: 1
    uniqueItems: true
    items:
      type: [string, object]
      minLength: 1
      additionalProperties: false
      required: [path]
      properties:
        path: {type: string, minLength: 1}
        instance: {$ref: "#/$defs/count"}
        metric: {type: string}
        format: {type: string}
        columns: {type: [string, object]}
        encoding: {type: string}
        decimal: {type: string}
        sheet: {type: [string, integer]}
        header: {type: boolean}
        zero: {type: string}
        asymmetric: {type: string}
        separator: {type: string}
        layer: {type: [string, integer]}
        crs: {type: [string, integer]}
        drop_unplaced: {type: boolean}
        roots: {type: [array, string, integer], minItems: 1, items: {type: [string, integer]}}
        max_degree: {$ref: "#/$defs/count"}
        max_length: {type: number, exclusiveMinimum: 0}
        root_degree: {$ref: "#/$defs/count"}
        gateways: {$ref: "#/$defs/count"}
        sites: {type: string, minLength: 1}
        built: {type: string, minLength: 1}
        forbid: {type: string, minLength: 1}
        drop_unreachable: {type: boolean}
        bounds: {$ref: "#/$defs/bounds"}
  bounds: {$ref: "#/$defs/bounds"}
  algorithms:
    type: array
    minItems: 1
    uniqueItems: true
    items:
      type: [string, object]
      additionalProperties: false
      properties:
        name: {type: string, pattern: '\S'}
        algorithm: {type: string, minLength: 1}
        function: {type: string}
        command: {type: [string, array], pattern: '\S', minItems: 1, items: {type: [string, number]}}
        parameters: {type: object}
        time_limit: {$ref: "#/$defs/time_limit"}
        instance_format: {enum: [points, matrix, edges]}
        files: {type: array, items: {type: string}}
  time_limit: {$ref: "#/$defs/time_limit"}
  runs: {$ref: "#/$defs/runs"}
  seed: {type: integer, minimum: 0}
  parameters: {type: object, additionalProperties: {type: object}}
  ranks:
    description: auto or a whole number from 1 up
    anyOf: [{const: auto}, {$ref: "#/$defs/count"}]
  launcher: {type: string, pattern: '\S'}
  slurm:
    type: object
    additionalProperties: false
    required: [account, partition, batch_seconds]
    properties:
      account: {type: [string, integer, "null"]}
      partition: {type: [string, integer, "null"]}
      batch_seconds: {type: number, minimum: 0, maximum: 10000000}
  compare:
    type: object
    additionalProperties: false
    required: [reference_seconds, target_gaps]
    properties:
      reference_seconds: {$ref: "#/$defs/time_limit"}
      target_gaps:
        type: array
        minItems: 1
        maxItems: 6
        uniqueItems: true
        items: {type: number, minimum: 0, maximum: 1000}
  bias:
    type: object
    additionalProperties: false
    required: [sizes, instances, trees, population, iterations]
    properties:
      sizes: {$ref: "#/$defs/sizes"}
      instances: {$ref: "#/$defs/count"}
      trees: {$ref: "#/$defs/count"}
      population: {$ref: "#/$defs/count"}
      iterations: {$ref: "#/$defs/count"}
  verdicts:
    type: object
    additionalProperties: false
    required: [runs, reading_runs, readings]
    properties:
      runs: {$ref: "#/$defs/runs"}
      reading_runs: {$ref: "#/$defs/runs"}
      readings:
        type: object
        propertyNames: {pattern: '^[a-z0-9-]{1,40}$'}
        additionalProperties: {type: object}
  rivals:
    type: object
    additionalProperties: false
    required: [algorithms, runs, runs_above_250_nodes, most_nodes]
    properties:
      algorithms: {$ref: "#/$defs/names"}
      runs: {$ref: "#/$defs/runs"}
      runs_above_250_nodes: {$ref: "#/$defs/runs"}
      most_nodes: {type: object, additionalProperties: {$ref: "#/$defs/count"}}
  encodings:
    type: object
    additionalProperties: false
    required: [names, sampling, evaluations_per_node, runs, runs_above_100_nodes]
    properties:
      names:
        description: all or a list of different names
        anyOf: [{const: all}, {$ref: "#/$defs/names"}]
      sampling:
        type: object
        additionalProperties: false
        required: [sizes, instances, trees, walk_nodes, population, iterations]
        properties:
          sizes: {$ref: "#/$defs/sizes"}
          instances: {$ref: "#/$defs/count"}
          trees: {$ref: "#/$defs/count"}
          walk_nodes: {$ref: "#/$defs/size"}
          population: {$ref: "#/$defs/count"}
          iterations: {$ref: "#/$defs/count"}
      evaluations_per_node: {$ref: "#/$defs/count"}
      runs: {$ref: "#/$defs/runs"}
      runs_above_100_nodes: {$ref: "#/$defs/runs"}
  records:
    type: object
    additionalProperties: false
    required:
      [threads, seconds, seconds_per_node, curve_share, bound_seconds, curve_bound_seconds,
       prove_up_to_nodes, memory_limit, minizinc]
    properties:
      threads: {$ref: "#/$defs/count"}
      seconds: {$ref: "#/$defs/seconds"}
      seconds_per_node: {$ref: "#/$defs/seconds"}
      curve_share: {type: number, exclusiveMinimum: 0, maximum: 1000}
      bound_seconds: {$ref: "#/$defs/seconds"}
      curve_bound_seconds: {$ref: "#/$defs/seconds"}
      prove_up_to_nodes: {type: integer, minimum: 0}
      memory_limit: {type: number, exclusiveMinimum: 0, maximum: 1000000}
      minizinc: {type: [string, "null"], minLength: 1}
$defs:
  bounds: {type: array, minItems: 1, uniqueItems: true, items: {type: integer, minimum: 0}}
  count: {type: integer, minimum: 1, maximum: 10000000}
  size: {type: integer, minimum: 3, maximum: 2000}
  sizes: {type: array, minItems: 1, uniqueItems: true, items: {$ref: "#/$defs/size"}}
  runs: {type: integer, minimum: 1, maximum: 100000}
  seconds: {type: number, exclusiveMinimum: 0, maximum: 10000000}
  time_limit: {type: [number, "null"], exclusiveMinimum: 0, maximum: 10000000}
  names: {type: array, minItems: 1, uniqueItems: true, items: {type: string}}
