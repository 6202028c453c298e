import type { Patterns } from '../patterns.js';

export const PHP_PATTERNS: Patterns = {
  mountable: /\$(?:app|group)->(?:post|any|map|group)\(/,
  routes:
    /Route::(?:post|any|match|resource|apiResource|group|prefix|middleware|controller|name|domain|\w*[hH]ook)|[rR]outer(?:'[\])])?->(?:post|any|match|group|prefix|middleware)|loadRoutesFrom|Routing\\A(?:ttribute|nnotation)|RouteAttributes\\|Events\\Webhook(?:Received|Handled)|register_rest_route\(|function doParse\(|HttpFoundation\\(?:Request;|\{)|php:\/\/input|equest(?:\(\))?->(?:getJSON|getRawBody|rawBody|getBody)\b|raw_input_stream|app->request->post|\$_(?:POST|REQUEST)\b|INPUT_POST|\$_SERVER\[.HTTP_(?!HOST|USER|REF)|getallheaders|^(?:<\?php )?(?:\$\w+ = )?(?:require|include)/m,
  library: /^[ \t]{0,4}function \w/m,
  root: /AppFactory::create|new \\?(?:Slim\\)?App\(|Bridge::create/,
  receiver:
    /Request(?:Interface)? \$|\(\s*\$req(?:uest)?\b|\b(?:request|getRequest)\(|->(?:request\b|input->)|Request::/,
};
