# A stand-in for KEDA's ScaledObject, with only the fields of its API that the chart uses.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata: {name: scaledobjects.keda.sh}
spec:
  group: keda.sh
  scope: Namespaced
  names: {kind: ScaledObject, plural: scaledobjects}
  versions:
    - name: v1alpha1
      served: true
      storage: true
      schema:
        openAPIV3Schema:
          type: object
          properties:
            spec:
              type: object
              required: [scaleTargetRef, triggers]
              properties:
                scaleTargetRef: {type: object, required: [name], properties: {name: &text {type: string}}}
                minReplicaCount: &count {type: integer}
                idleReplicaCount: *count
                maxReplicaCount: *count
                pollingInterval: *count
                cooldownPeriod: *count
                advanced:
                  type: object
                  properties:
                    horizontalPodAutoscalerConfig:
                      type: object
                      properties:
                        behavior:
                          type: object
                          properties:
                            scaleDown: {type: object, properties: {stabilizationWindowSeconds: *count}}
                triggers:
                  type: array
                  items:
                    type: object
                    required: [type, metadata]
                    properties:
                      type: *text
                      metadata: {type: object, additionalProperties: *text}
