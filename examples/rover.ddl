// A rover drives between sites, photographs two of them, and radios each picture home.
// A leading underscore says that the environment picks how long a value lasts.
DOMAIN rover {
  TEMPORAL_MODULE time = [0, 60], 100;

  PAR_TYPE EnumerationParameterType site = {lander, crater, ridge};
  PAR_TYPE NumericParameterType zoom = [1, 8];

  COMP_TYPE SingletonStateVariable Driving (At(site), _Drive(site)) {
    VALUE At(?here) [1, +INF] MEETS { _Drive(?there); ?here != ?there; }
    VALUE _Drive(?there) [8, 12] MEETS { At(?there); }
  }

  COMP_TYPE SingletonStateVariable Imaging (Stowed(), _Shoot(site, zoom)) {
    VALUE Stowed() [1, +INF] MEETS { _Shoot(?subject, ?zoom); }
    VALUE _Shoot(?subject, ?zoom) [2, 4] MEETS { Stowed(); }
  }

  COMP_TYPE SingletonStateVariable Sending (Silent(), _Send(site)) {
    VALUE Silent() [1, +INF] MEETS { _Send(?subject); }
    VALUE _Send(?subject) [3, 6] MEETS { Silent(); }
  }

  COMPONENT Base {FLEXIBLE position(primitive)} : Driving;
  COMPONENT Camera {FLEXIBLE activity(primitive)} : Imaging;
  COMPONENT Radio {FLEXIBLE activity(primitive)} : Sending;

  // One variable on two tokens makes their arguments equal. <!> gives each picture a transmission of its own.
  SYNCHRONIZE Camera.activity {
    VALUE _Shoot(?subject, ?zoom) {
      stop Base.position.At(?subject);
      send <!> Radio.activity._Send(?subject);
      DURING [0, +INF] [0, +INF] stop;
      BEFORE [0, +INF] send;
    }
  }

  SYNCHRONIZE Radio.activity {
    VALUE _Send(?subject) {
      stop Base.position.At(?anywhere);
      DURING [0, +INF] [0, +INF] stop;
    }
  }
}
