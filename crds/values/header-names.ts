export const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;

/** They say where a request goes and where it ends, so only the code that writes it may set them. */
export const FRAMING_HEADER = /^(host|connection|content-length|transfer-encoding|keep-alive|upgrade|expect)$/i;
